import type { KeyfoldError, Step } from '@keyfold/core'
import { NOTHING, Runner } from '@keyfold/core/adapter'
import { inStep, linksOf, stepOf } from '@keyfold/core/internal'
import { showOnce, type ShowWarning } from '@keyfold/formats/internal'
import {
  describeUnmatched,
  divide,
  finishingStep,
  Ledger,
  PathWatch,
  readRejectLog,
  type Division,
} from '@keyfold/jobs/internal'
import type { Run } from '@keyfold/node/internal'
import { readClusterSettings, type ClusterOptions } from './cluster-options.js'
import { connect } from './connection.js'
import { JobFolder } from './job-folder.js'
import { makePlan } from './plan.js'
import {
  MAPPED_FILE,
  PLAN_FILE,
  type Mapped,
  type Plan,
  type Receipt,
  type Reduced,
} from './protocol.js'
import { Scheduler } from './scheduler.js'

/**
 * Runs a pipeline over files on the workers of a BullMQ queue, and yields the rows that a local run
 * would. Workers run it as far as its first stateful step; later steps run here, after the merge.
 *
 * @example
 * for await (const row of runOnCluster(['/mnt/data/hits.csv'], step, { redis, sharedDir })) save(row)
 */
export async function* runOnCluster<Out>(
  files: readonly string[],
  step: Step<never, Out>,
  options: ClusterOptions,
): AsyncGenerator<Out, void, undefined> {
  const division = divide(step)
  const show = showOnce(options.onWarning)
  const settings = inStep('runOnCluster', () => readClusterSettings(options))
  const { queue, workerTimeout, sharedDir, spill } = settings
  const plan = await makePlan(files, step, { ...options, ...settings }, show)
  const scheduler = new Scheduler(
    await connect(options.redis, { commandTimeout: 10_000, maxRetriesPerRequest: 10 }),
    queue,
  )
  let folder: JobFolder | undefined
  let runner: Runner<never, unknown> | undefined
  try {
    folder = JobFolder.create(sharedDir)
    const { path } = folder
    const runPhase = (phase: 'map' | 'reduce', total: number): Promise<Receipt[]> =>
      scheduler.run(phase, path, total, {
        workerTimeout,
        signal: options.signal,
        onDone: (done) => options.onProgress?.({ phase, done, total }),
      })
    const { mapped, sorted } = await mapAndReduce(plan, division, folder, runPhase, options, show)

    const watch = new PathWatch()
    const secondHalf = finishingStep(
      division,
      mapped.map(({ result }) => result),
      sorted,
      folder.scratch,
    )
    runner = new Runner(stepOf(watch.watch(linksOf(secondHalf))), {
      onReject: options.onReject,
      spill,
    })
    for (let row = runner.end(); row !== NOTHING; row = runner.pull()) {
      options.signal?.throwIfAborted()
      yield row as Out
    }
    const sightings = [...mapped.flatMap(({ result }) => result.sightings), ...watch.sightings()]
    for (const text of describeUnmatched(sightings)) show({ topic: text, text })
  } finally {
    runner?.close()
    folder?.remove()
    await scheduler.close()
  }
}

async function mapAndReduce(
  plan: Plan,
  division: Division,
  folder: JobFolder,
  runPhase: (phase: 'map' | 'reduce', total: number) => Promise<Receipt[]>,
  { onReject }: ClusterOptions,
  show: ShowWarning,
): Promise<{ mapped: Mapped[]; sorted: Run[] }> {
  const reject = (error: KeyfoldError): void => {
    if (onReject === undefined) throw error
    onReject(error, error.record)
  }
  folder.write(PLAN_FILE, plan)
  const receipts = await runPhase('map', plan.splits.length)
  const mapped = receipts.map((receipt) => folder.collect<Mapped>(receipt))
  const ledger = new Ledger()
  mapped.forEach(({ result, warnings, file }, index) => {
    const split = plan.splits[index]!
    ledger.enter(split, result)
    for (const warning of warnings)
      show({ ...warning, line: ledger.lineOf(warning.line) }, split.file)
    for (const error of ledger.rejects(result, file)) reject(error)
  })
  // Parts without keys are sorted already, and nothing is left to reduce.
  if (!division.isKeyed) {
    return {
      mapped,
      sorted: mapped.flatMap(({ file, result }) =>
        result.runs.map((extents) => ({ file, extents })),
      ),
    }
  }

  folder.write(MAPPED_FILE, receipts)
  const reduced = (await runPhase('reduce', plan.partitions)).map((receipt) =>
    folder.collect<Reduced>(receipt),
  )
  for (const { file, rejects } of reduced) {
    for (const error of readRejectLog(file, rejects)) reject(ledger.renumber(error))
  }
  return { mapped, sorted: reduced.map(({ file, run }) => ({ file, extents: run })) }
}
