import { BlockFile } from '@keyfold/node/internal'
import type { Job } from '../job/job.js'
import { Collector, cutInputs } from '../run/collect.js'
import { runHere } from '../run/here.js'
import { mapSplit, type MapResult } from '../split/map-split.js'
import { canMerge, mergeHere } from '../split/merge.js'
import type { Task } from './protocol.js'
import type { Staff } from './staffing.js'
import { Thread } from './thread.js'

/** Sending a key's part from a thread and merging it costs about as much as reading this many bytes. */
const BYTES_PER_KEY = 500
const FEW_KEYS = 50_000

/** The splits summarise so little that one thread is faster. That shows early in this thread's split. */
class TooManyKeys extends Error {}

/** Something that maps splits, one at a time, into its file. */
interface Lane {
  readonly file: BlockFile
  run(task: Task): Promise<unknown>
}

interface Finished {
  readonly result: MapResult
  readonly file: BlockFile
}

/**
 * The executor for a pipeline whose first stateful step summarises. Threads run it that far on a
 * split each, and their parts are merged here. This thread takes a split too, as it would only wait.
 */
export async function* summariseOnThreads(
  job: Job,
  { count, assignment }: Staff,
): AsyncGenerator<unknown[], void> {
  const { division, spilling, report, bytes = 0 } = job
  const budget = spilling.budget / count
  const bytesRead = new BigInt64Array(new SharedArrayBuffer(8))
  const file = BlockFile.temporary()
  const threads: Thread[] = []

  function onBytes(count: number): void {
    job.signal?.throwIfAborted()
    report.progress(Number(Atomics.add(bytesRead, 0, BigInt(count))) + count, bytes)
  }
  function run(task: Task): Promise<MapResult> {
    const most = Math.max(FEW_KEYS, task.split.bytes! / BYTES_PER_KEY)
    const onParts = (parts: number): void => {
      if (parts > most && job.workers === undefined) throw new TooManyKeys()
    }
    return mapSplit(
      division,
      { ...task, orders: job.orders, file, onBytes },
      { partitions: 1, budget, onParts },
    )
  }

  try {
    // The threads start up while the files are being cut.
    while (threads.length < count - 1) threads.push(new Thread({ assignment, budget }, bytesRead))
    const tasks = (await cutInputs(job, Math.ceil(bytes / count))).map((split, index) => ({
      split,
      index,
    }))
    const finished = tasks.length > 1 ? await shareOut(tasks, [{ file, run }, ...threads]) : []
    for (const thread of threads) void thread.stop()
    const results = finished.map(({ result }) => result)
    if (results.length === 0 || !canMerge(division, results)) return yield* runHere(job)

    report.progress(bytes, bytes)
    const collector = new Collector(job)
    for (const [index, each] of finished.entries())
      await collector.enter(tasks[index]!.split, each.result, each.file)
    const runs = finished.map((each) => ({ file: each.file, extents: each.result.runs[0]! }))
    yield* collector.finish(results, (divisible) => mergeHere(divisible, runs, spilling))
  } finally {
    await Promise.all(threads.map((thread) => thread.close()))
    file.close()
  }
}

/** The results in order, as far as the first split that failed: later ones do not matter. None, if it gave up. */
async function shareOut(tasks: readonly Task[], lanes: readonly Lane[]): Promise<Finished[]> {
  const finished: Finished[] = []
  let next = 0
  let end = tasks.length
  const work = Promise.all(
    lanes.map(async (lane) => {
      for (let index = next++; index < end; index = next++) {
        const result = (await lane.run(tasks[index]!)) as MapResult
        finished[index] = { result, file: lane.file }
        if (result.hasFailed) end = Math.min(end, index + 1)
      }
    }),
  )
  try {
    await work
  } catch (error) {
    if (error instanceof TooManyKeys) return []
    throw error
  }
  return finished.slice(0, end)
}
