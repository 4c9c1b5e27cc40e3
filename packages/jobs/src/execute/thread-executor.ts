import { BlockFile } from '@keyfold/node/internal'
import type { Execution } from '../plan/plan.js'
import { mapSplit, type MapResult } from '../split/map-split.js'
import type { Task } from '../threads/protocol.js'
import { Thread } from '../threads/thread.js'
import type { Executor, Finished } from './executor.js'
import type { Job } from './job.js'

/** Sending a key's part from a thread and merging it costs about as much as reading this many bytes. */
const BYTES_PER_KEY = 500
const FEW_KEYS = 50_000

/** The splits summarise so little that one thread is faster. That shows early in this thread's split. */
class TooManyKeys extends Error {}

/** Something that maps splits, one at a time, into its file. */
interface Mapper {
  readonly file: BlockFile
  run(task: Task): Promise<unknown>
}

/** Threads take a split each. This thread takes one too, as it would only wait. */
export function threadExecutor(
  { plan, report, signal }: Job,
  { threads: count, work, isAsked }: Extract<Execution, { kind: 'summarising' }>,
): Executor {
  const { bytes = 0 } = plan
  const budget = plan.spilling.budget / count
  const bytesRead = new BigInt64Array(new SharedArrayBuffer(8))
  const file = BlockFile.temporary()
  // They start up while the files are being cut.
  const threads = Thread.start(count - 1, { work, budget }, bytesRead)

  function onBytes(more: number): void {
    signal?.throwIfAborted()
    report.progress(Number(Atomics.add(bytesRead, 0, BigInt(more))) + more, bytes)
  }
  function run(task: Task): Promise<MapResult> {
    const most = Math.max(FEW_KEYS, task.split.bytes! / BYTES_PER_KEY)
    const onParts = (parts: number): void => {
      if (parts > most && !isAsked) throw new TooManyKeys()
    }
    return mapSplit(
      plan.division,
      { ...task, plan: work, file, onBytes },
      { partitions: 1, budget, onParts },
    )
  }

  return {
    splitSize: Math.ceil(bytes / count),
    async map(splits) {
      const tasks = splits.map((split, index) => ({ split, index }))
      const finished = tasks.length > 1 ? await shareOut(tasks, [{ file, run }, ...threads]) : []
      for (const thread of threads) void thread.stop()
      if (finished.length > 0) report.progress(bytes, bytes)
      return finished
    },
    async close() {
      await Promise.all(threads.map((thread) => thread.close()))
      file.close()
    },
  }
}

/** The results in order, as far as the first split that failed: later ones do not matter. None, if it gave up. */
async function shareOut(
  tasks: readonly Task[],
  mappers: readonly Mapper[],
): Promise<Finished<MapResult>[]> {
  const finished: Finished<MapResult>[] = []
  let next = 0
  let end = tasks.length
  async function keepBusy(mapper: Mapper): Promise<void> {
    for (let index = next++; index < end; index = next++) {
      const result = (await mapper.run(tasks[index]!)) as MapResult
      finished[index] = { result, file: mapper.file }
      if (result.hasFailed) end = Math.min(end, index + 1)
    }
  }
  try {
    await Promise.all(mappers.map(keepBusy))
  } catch (error) {
    if (error instanceof TooManyKeys) return []
    throw error
  }
  return finished.slice(0, end)
}
