import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { KeyfoldError, toSpec } from '@keyfold/core'
import { holdsOwnCode, messageOf, stepOf, type Warn } from '@keyfold/core/internal'
import type { Encoding } from '@keyfold/formats/internal'
import { BUILT_IN_PLUGINS } from '../pipeline/plugins.js'
import { linksOnSplits } from './division.js'
import type { Execution, Plan, WorkerPlan } from './plan.js'
import type { JobRequest } from './request.js'

/**
 * Each thread has to start, and to compile the hot code again. With less input than this, that costs
 * more than the thread saves. Passing rows through has more hot code than summarising, and a table has
 * to be scanned once more, to find where it can be cut.
 */
const MEGABYTES_PER_THREAD = { summarising: 64, summarisingTables: 128, passing: 256 }
const MOST_AUTOMATIC = 8
const MOST = 64

type Draft = Omit<Plan, 'execution'>

/** This file is bundled into the same folder as the thread's entry, and in the same format. */
export function threadEntry(): URL {
  return new URL(import.meta.url.endsWith('.cjs') ? 'thread.cjs' : 'thread.js', import.meta.url)
}

/**
 * Threads pay only where a split comes to bytes or to a summary: records that have to travel between
 * threads cost more than reading them did. If threads were asked for and cannot be had, it says why.
 */
export function chooseExecution(
  plan: Draft,
  { workers, pipeline }: JobRequest,
  encoding: Encoding | undefined,
  { warn, hasCluster }: { readonly warn: Warn; readonly hasCluster: boolean },
): Execution {
  if (hasCluster) return { kind: 'cluster', work: clusterPlanOf(plan) }
  const { division, links, bytes } = plan
  const isAsked = workers !== undefined
  const passes = encoding !== undefined && division.before.length === links.length
  const { keeps } = division.gather.divides!
  const summarises = keeps === 'summaries' || (keeps === 'lists' && isAsked)
  if (bytes === undefined || !(passes || summarises)) return { kind: 'here' }
  const hasTables = plan.inputs.some(
    ({ split }) => split.plan.kind === 'text' && split.plan.dialect,
  )
  const kind = passes ? 'passing' : hasTables ? 'summarisingTables' : 'summarising'
  const worthwhile = Math.floor(bytes / 2 ** 20 / MEGABYTES_PER_THREAD[kind])
  const threads = Math.min(
    workers ?? Math.min(availableParallelism(), MOST_AUTOMATIC, worthwhile),
    MOST,
  )
  if (threads < 2) return { kind: 'here' }

  let reason = 'steps and aggregators of your own cannot be sent to threads'
  const { steps, aggregators } = pipeline.definitions ?? {}
  try {
    if (!existsSync(threadEntry())) reason = 'the entry of its threads was left out of this bundle'
    else if (!(steps ?? aggregators) && !holdsOwnCode(stepOf(linksOnSplits(division)))) {
      const work = workerPlanOf(plan)
      return passes
        ? { kind: 'passing', threads, work, encoding }
        : { kind: 'summarising', threads, work, isAsked }
    }
  } catch (error) {
    reason = messageOf(error)
  }
  if (isAsked) warn({ code: 'one-thread', text: `the job runs on one thread: ${reason}` })
  return { kind: 'here' }
}

function clusterPlanOf(plan: Draft): WorkerPlan {
  const link = plan.links.find(({ seesIdentity }) => seesIdentity)
  if (link === undefined) return workerPlanOf(plan)
  const reason = 'it cannot compare by identity on a cluster, where records travel as copies'
  throw new KeyfoldError('bad-option', reason, { step: link.name })
}

/** Throws, by name, for what cannot be sent. */
function workerPlanOf({ division, splits, inputs, plugins }: Draft): WorkerPlan {
  for (const { split } of inputs) {
    const plugin = plugins.find(
      ({ name }) => split.plan.kind === 'plugin' && name === split.plan.format,
    )
    if (plugin === undefined || BUILT_IN_PLUGINS.includes(plugin)) continue
    const reason = `workers are sent no code, so they lack the plugin for ${plugin.name}`
    throw new KeyfoldError('bad-option', reason, { file: split.name })
  }
  try {
    return { ...splits, spec: toSpec(stepOf(linksOnSplits(division))) }
  } catch (error) {
    const { reason, step } = error as KeyfoldError
    throw new KeyfoldError(
      'bad-option',
      `it cannot run on workers, which are sent no code: ${reason}`,
      { step },
    )
  }
}
