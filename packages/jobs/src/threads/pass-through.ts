import type { Job } from '../job/job.js'
import { Collector, cutInputs } from '../run/collect.js'
import type { SplitResult } from '../split/feed-split.js'
import type { Encoding, Piece } from '../encode/pieces.js'
import type { Staff } from './staffing.js'
import { Thread } from './thread.js'

const MEGABYTE = 1024 * 1024

/** A thread gets this far ahead of the output at most. It is room for the output of one split. */
const MOST_BACKLOG = 48 * MEGABYTE

/** A split that a thread has been given, and what has come back. */
interface Slot {
  readonly thread: Thread
  readonly pieces: Piece[]
  result?: SplitResult
}

/**
 * The executor for a pipeline that keeps no state. Threads run all of it on a split each, and encode
 * the rows, since bytes are far cheaper to send than records. This thread puts the bytes in order.
 */
export async function* passOnThreads(
  job: Job,
  { count, assignment }: Staff,
  encoding: Encoding,
): AsyncGenerator<Piece, void> {
  const { report, bytes = 0 } = job
  const budget = Math.min(MOST_BACKLOG, job.spilling.budget / count)
  const bytesRead = new BigInt64Array(new SharedArrayBuffer(8))
  const threads: Thread[] = []
  const slots: Slot[] = []
  let failure: { readonly error: unknown } | undefined
  let wake = (): void => {}

  try {
    while (threads.length < count)
      threads.push(new Thread({ assignment, budget, encoding }, bytesRead))
    // Several splits for each thread, so that all finish at about the same time.
    const splits = await cutInputs(
      job,
      Math.ceil(Math.min(bytes / (4 * count), Math.max(budget / 3, MEGABYTE))),
    )

    async function keepBusy(thread: Thread): Promise<void> {
      while (slots.length < splits.length) {
        const slot: Slot = { thread, pieces: [] }
        const index = slots.push(slot) - 1
        slot.result = await thread.run({ split: splits[index]!, index }, (piece) => {
          slot.pieces.push(piece)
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
      const piece = slot?.pieces.shift()
      if (piece !== undefined) {
        yield piece
        slot!.thread.release(piece)
      } else if (slot?.result !== undefined) {
        await collector.enter(splits[index++]!, slot.result, slot.thread.file)
      } else await new Promise<void>((resolve) => (wake = resolve))
      report.progress(Number(Atomics.load(bytesRead, 0)), bytes)
    }
    report.finish()
  } finally {
    await Promise.all(threads.map((thread) => thread.close()))
  }
}
