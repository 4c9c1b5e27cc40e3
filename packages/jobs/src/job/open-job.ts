import { fileURLToPath } from 'node:url'
import {
  expected,
  isObject,
  linksOf,
  readCount,
  readFunction,
  type Link,
  type Size,
} from '@keyfold/core/internal'
import type { ReadOptions, RecordSource } from '@keyfold/formats'
import { columnsOf, planInputs, readSettings, type Input } from '@keyfold/formats/internal'
import { spillToDisk } from '@keyfold/node'
import { readSpilling } from '@keyfold/node/internal'
import { buildPipeline, type Pipeline } from '../pipeline/build-pipeline.js'
import { LookupTables } from '../pipeline/lookup-tables.js'
import { BUILT_IN_PLUGINS } from '../pipeline/plugins.js'
import { divide, type Division } from '../split/division.js'
import type { JobSplit } from '../split/orders.js'
import { warnOfMissingColumns } from '../watch/missing-columns.js'
import { linksGivenParts } from '../watch/whole-record.js'
import type { Job } from './job.js'
import { Report, type Listeners } from './report.js'

export interface JobInput {
  readonly source: RecordSource
  /** What messages call it. Default: its path. */
  readonly name?: string
  readonly side?: JobSplit['side']
}

export interface JobOptions extends Listeners {
  readonly read: Omit<ReadOptions, 'onlyFor' | 'onReject' | 'onWarning'>
  readonly workers?: number
  readonly memory?: Size
  readonly signal?: AbortSignal
  /** Whether to count the records that pass each step. */
  readonly isCounting?: boolean
}

/** Builds the pipeline, and plans how its inputs are read. No record is read yet. */
export async function openJob(
  given: readonly JobInput[],
  pipeline: Pipeline,
  options: JobOptions,
): Promise<Job> {
  const { memory, signal, isCounting = false } = options
  const workers =
    options.workers === undefined ? undefined : readCount('workers', options.workers, 1)
  for (const name of ['onReject', 'onWarning', 'onProgress'] as const) {
    if (options[name] !== undefined) readFunction(name, options[name])
  }
  const spilling = readSpilling({ memory })
  const report = new Report(options)
  const plugins = [...(options.read.plugins ?? []), ...BUILT_IN_PLUGINS]
  const read = { ...options.read, plugins }
  const tables = new LookupTables(pipeline.folder ?? '.', read, report.show)
  const step = await buildPipeline(pipeline, tables)
  const links = linksOf(step)
  const division = divide(step)

  const isJoin = given.some(({ side }) => side !== undefined)
  const canSkip = !isJoin && (!report.keepsGoing || rejectsAtOnce(links, division))
  const settings = readSettings({ ...read, onlyFor: canSkip ? step : undefined })
  const requests = given.map(({ source, name }) => {
    const input = inputOf(source)
    return { input, name: name ?? (typeof input === 'string' ? input : undefined), settings }
  })
  // A step that answers only at the end loses nothing by waiting for a pipe's whole sample.
  const isLive = !division.summarises && division.gather.name !== 'orderBy'
  const planned = await planInputs(requests, { plugins, show: report.show, isLive, signal })
  const splits = planned.map(({ split }) => split)
  if (!isJoin) warnOfMissingColumns(links, splits, report.show)

  const columns = isJoin ? [] : [...new Set(splits.flatMap(({ plan }) => columnsOf(plan) ?? []))]
  const bytes = splits.reduce((total, split) => total + (split.bytes ?? NaN), 0)
  const { steps, aggregators } = pipeline.definitions ?? {}
  return {
    links,
    division,
    inputs: planned.map(({ split, source }, index) => ({
      source,
      split: { ...split, side: given[index]!.side },
    })),
    bytes: Number.isNaN(bytes) ? undefined : bytes,
    tables: tables.files,
    orders: { settings, keepsGoing: report.keepsGoing, isCounting, columns },
    plugins,
    hasDefinitions: (steps ?? aggregators) !== undefined,
    workers,
    spill: spillToDisk({ memory }),
    spilling,
    signal,
    report,
    close() {
      for (const { source } of planned) source.close()
    },
  }
}

function inputOf(source: RecordSource): Input {
  if (typeof source !== 'string' && !isObject(source))
    throw expected('files', 'paths or streams', source)
  if (source instanceof URL) return fileURLToPath(source)
  return source instanceof Uint8Array ? [source] : source
}

/**
 * A reject is reported whole, so fields may be skipped only if the reader can still supply them
 * then: if no step holds a record back before it has been judged.
 */
function rejectsAtOnce(
  links: readonly Link[],
  { before, rejectsLate, isCarried }: Division,
): boolean {
  const judges = linksGivenParts(links).length
  return judges <= before.length || (judges === before.length + 1 && (isCarried || !rejectsLate))
}
