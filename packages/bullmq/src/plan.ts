import { realpathSync, statSync } from 'node:fs'
import { KeyfoldError, toSpec, type Spec } from '@keyfold/core'
import { badOption, linksOf, readList, readText, type AnyStep } from '@keyfold/core/internal'
import {
  asFileError,
  planSplits,
  readSettings,
  withCommonTypes,
  type ShowWarning,
  type Split,
} from '@keyfold/formats/internal'
import { distributedStep, divide } from '@keyfold/jobs/internal'
import type { ClusterOptions, ClusterSettings } from './cluster-options.js'
import type { Plan } from './protocol.js'

const MEGABYTE = 1024 * 1024

/** Cuts the files into splits, and refuses what workers could not run, before any work starts. */
export async function makePlan(
  files: readonly string[],
  step: AnyStep,
  options: Pick<ClusterOptions, 'read' | 'onReject'> & ClusterSettings,
  show: ShowWarning,
): Promise<Plan> {
  checkTakesCopies(step)
  const spec = specForWorkers(step)
  const keepsGoing = options.onReject !== undefined
  // A rejected record is reported whole, so then no field may be skipped.
  const given = readSettings({ ...options.read, onlyFor: keepsGoing ? undefined : step })
  const inputs = readList('files', files).map((file) => examine(readText('files', file)))
  if (inputs.length === 0)
    throw badOption('files', 'needs at least one: workers cannot read a stream')
  const settings = await withCommonTypes(
    inputs.map(({ path }) => path),
    given,
  )
  const bytes = inputs.reduce((total, { size }) => total + size, 0)
  const splitSize =
    options.splitSize ?? Math.min(128 * MEGABYTE, Math.max(MEGABYTE, Math.ceil(bytes / 32)))
  const splits: Split[] = []
  for (const { path } of inputs) {
    for (const split of await planSplits(path, settings, splitSize, (warning) =>
      show(warning, path),
    ))
      splits.push(split)
  }
  const partitions = options.partitions ?? Math.min(256, Math.ceil(splits.length / 4))
  return { spec, settings, splits, partitions, keepsGoing }
}

function checkTakesCopies(step: AnyStep): void {
  const link = linksOf(step).find(({ seesIdentity }) => seesIdentity)
  if (link === undefined) return
  throw new KeyfoldError(
    'bad-option',
    'it cannot compare by identity on a cluster, where records travel as copies',
    { step: link.name },
  )
}

function specForWorkers(step: AnyStep): Spec {
  try {
    return toSpec(distributedStep(divide(step)))
  } catch (error) {
    const { reason, step: name } = error as KeyfoldError
    throw new KeyfoldError(
      'bad-option',
      `it cannot run on workers, which are sent no code: ${reason}`,
      { step: name },
    )
  }
}

function examine(file: string): { path: string; size: number } {
  try {
    const stats = statSync(file)
    if (!stats.isFile()) throw badOption('files', `must be regular files, and ${file} is none`)
    return { path: realpathSync(file), size: stats.size }
  } catch (error) {
    throw asFileError(error, 'read', file)
  }
}
