import type { Encoded } from '@keyfold/formats/internal'
import type { Execution } from '../plan/plan.js'
import type { SplitResult } from '../split/feed-split.js'
import { Thread } from '../threads/thread.js'
import { Collector, cutInputs } from './collector.js'
import type { Job } from './job.js'

const MEGABYTE = 1024 * 1024

/** A thread gets this far ahead of the output at most. It is room for the output of one split. */
const MOST_BACKLOG = 48 * MEGABYTE

/** A split that a thread has been given, and what has come back. */
interface Slot {
  readonly thread: Thread
  readonly waiting: Encoded[]
  result?: SplitResult
}

/**
 * The executor for a pipeline that keeps no state. Threads run all of it on a split each, and encode
 * the rows, since bytes are far cheaper to send than records. This thread puts the bytes in order.
 */
export async function* passOnThreads(
  job: Job,
  { threads: count, work, encoding }: Extract<Execution, { kind: 'passing' }>,
): AsyncGenerator<Encoded, void> {
  const { plan, report } = job
  const { bytes = 0 } = plan
  const budget = Math.min(MOST_BACKLOG, plan.spilling.budget / count)
  const bytesRead = new BigInt64Array(new SharedArrayBuffer(8))
  const threads = Thread.start(count, { work, budget, encoding }, bytesRead)
  const slots: Slot[] = []
  let failure: { readonly error: unknown } | undefined
  let wake = (): void => {}

  try {
    // Several splits for each thread, so that all finish at about the same time.
    const splits = await cutInputs(
      plan,
      Math.ceil(Math.min(bytes / (4 * count), Math.max(budget / 3, MEGABYTE))),
    )

    async function keepBusy(thread: Thread): Promise<void> {
      while (slots.length < splits.length) {
        const slot: Slot = { thread, waiting: [] }
        const index = slots.push(slot) - 1
        slot.result = await thread.run({ split: splits[index]!, index }, (encoded) => {
          slot.waiting.push(encoded)
          wake()
        })
        wake()
      }
    }
    for (const thread of threads) {
      keepBusy(thread).catch((error: unknown) => {
        failure = { error }
        wake()
      })
    }

    const collector = new Collector(job)
    for (let index = 0; index < splits.length;) {
      if (failure !== undefined) throw failure.error
      job.signal?.throwIfAborted()
      const slot = slots[index]
      const encoded = slot?.waiting.shift()
      if (encoded !== undefined) {
        yield encoded
        slot!.thread.release(encoded)
      } else if (slot?.result !== undefined) {
        await collector.enter(splits[index++]!, { result: slot.result, file: slot.thread.file })
      } else await new Promise<void>((resolve) => (wake = resolve))
      report.progress(Number(Atomics.load(bytesRead, 0)), bytes)
    }
    job.observer.report('end')
  } finally {
    await Promise.all(threads.map((thread) => thread.close()))
  }
}
