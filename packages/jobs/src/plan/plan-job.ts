import { fileURLToPath } from 'node:url'
import {
  expected,
  isObject,
  keyFields,
  valueFields,
  linksOf,
  linksSeeingInput,
  neededItems,
  neededPaths,
  readCount,
  stepOf,
  type Link,
  type Warn,
} from '@keyfold/core/internal'
import type { RecordSource } from '@keyfold/formats'
import {
  planInputs,
  readSettings,
  type PlannedInput,
  type ReadSettings,
} from '@keyfold/formats/internal'
import { spillToDisk } from '@keyfold/node'
import { readSpilling } from '@keyfold/node/internal'
import { tableOf } from '../cells/table.js'
import { buildPipeline } from '../pipeline/build-pipeline.js'
import { LookupTables } from '../pipeline/lookup-tables.js'
import { BUILT_IN_PLUGINS } from '../pipeline/plugins.js'
import { divide } from './division.js'
import { chooseExecution } from './execution.js'
import { warnOfMissingColumns } from './missing-columns.js'
import type { Plan } from './plan.js'
import { planOutput } from './plan-output.js'
import type { JobRequest } from './request.js'

export interface PlanContext {
  readonly warn: Warn
  /** Whether rejects are collected. */
  readonly keepsGoing: boolean
  readonly hasCluster: boolean
}

/** Builds the pipeline, looks at the start of each input, and decides all the rest. */
export async function planJob(request: JobRequest, context: PlanContext): Promise<Plan> {
  const { pipeline, join, output, memory, signal } = request
  const { warn, keepsGoing } = context
  if (request.workers !== undefined) readCount('workers', request.workers, 1)
  const spilling = readSpilling({ memory })
  const plugins = [...(request.read.plugins ?? []), ...BUILT_IN_PLUGINS]
  const read = { ...request.read, plugins }
  const lookups = new LookupTables(pipeline.folder ?? '.', read, warn)
  const build = async (items: readonly unknown[] = []): Promise<readonly Link[]> =>
    linksOf(await buildPipeline({ ...pipeline, items }, lookups))
  const links = await build(pipeline.items)
  const keyLinks = [await build(join?.left.items), await build(join?.right.items)] as const
  const afterKey = await build(output?.partition?.items)

  const settings = { ...readSettings(read), ...(join ? {} : fieldsToRead(links, keepsGoing)) }
  // A step that answers only at the end loses nothing by waiting for a pipe's whole sample.
  const isLive = links.find(({ isStateless }) => isStateless !== true)?.emits !== 'at the end'
  const requests = request.inputs.map(({ source, name }, index) => {
    const input = inputOf(source)
    const group = join && String(index)
    return { input, name: name ?? (typeof input === 'string' ? input : undefined), group }
  })
  const planned = await planInputs(requests, { settings, plugins, warn, isLive, signal })
  try {
    const splits = planned.map(({ split }) => split)
    if (join === undefined) warnOfMissingColumns(links, splits, warn)
    const { inputs, ...rows } = join
      ? (await import('./plan-join.js')).planJoin(planned, request, keyLinks, settings)
      : { inputs: planned, table: tableOf(splits, settings), links: [], spelt: undefined }
    const { reading, texts, encoding, ...decided } = planOutput(output, rows, {
      links,
      afterKey,
      splits,
      keepsGoing,
      warn,
    })
    const bytes = splits.reduce((total, split) => total + (split.bytes ?? NaN), 0)
    const plan = {
      ...decided,
      division: divide(decided.links),
      inputs,
      bytes: Number.isNaN(bytes) ? undefined : bytes,
      lookupFiles: lookups.files,
      plugins,
      splits: {
        settings: { ...settings, ...reading },
        keepsGoing,
        isCounting: request.isCounting === true,
        columns: rows.table.columns ?? [],
        texts,
      },
      spill: spillToDisk({ memory }),
      spilling,
    }
    const execution = chooseExecution(plan, request, encoding, context)
    return Object.freeze({ ...plan, execution })
  } catch (error) {
    closeInputs(planned)
    throw error
  }
}

export function closeInputs(inputs: readonly PlannedInput[]): void {
  for (const { source } of inputs) source.close()
}

function inputOf(source: RecordSource): Exclude<RecordSource, URL> {
  if (typeof source !== 'string' && !isObject(source))
    throw expected('files', 'paths or streams', source)
  if (source instanceof URL) return fileURLToPath(source)
  return source instanceof Uint8Array ? [source] : source
}

/**
 * A reject is reported whole, so fields may be skipped only if the reader can still supply them
 * then: if no step holds a record back before it has been judged.
 */
function fieldsToRead(
  links: readonly Link[],
  keepsGoing: boolean,
): Pick<ReadSettings, 'needed' | 'neededItems' | 'keys' | 'values'> {
  const { before, rejectsLate, isCarried } = divide(links)
  const judges = linksSeeingInput(links).length
  const rejectsAtOnce =
    judges <= before.length || (judges === before.length + 1 && (isCarried || !rejectsLate))
  const step = stepOf(links)
  return {
    needed: !keepsGoing || rejectsAtOnce ? neededPaths(step) : undefined,
    neededItems: neededItems(step),
    keys: keyFields(step),
    values: valueFields(step),
  }
}
