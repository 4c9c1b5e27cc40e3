import { Worker } from 'node:worker_threads'
import { serialize } from '@keyfold/core/internal'
import type { Encoded } from '@keyfold/formats/internal'
import { BlockFile } from '@keyfold/node/internal'
import { threadEntry } from '../plan/execution.js'
import type { SplitResult } from '../split/feed-split.js'
import { lengthOf, type Message, type Task, type ThreadData, type ThreadPlan } from './protocol.js'

/** A worker thread that does one task at a time. */
export class Thread {
  /** Where it puts parts and rejects. */
  readonly file = BlockFile.temporary()
  private readonly backlog = new Int32Array(new SharedArrayBuffer(4))
  private readonly worker: Worker
  private readonly failure: Promise<never>
  private onMessage: (message: Message) => void = () => {}

  /** If one cannot be started, those before it are closed. */
  static start(count: number, threadPlan: ThreadPlan, bytesRead: BigInt64Array): Thread[] {
    const threads: Thread[] = []
    try {
      while (threads.length < count) threads.push(new Thread(threadPlan, bytesRead))
      return threads
    } catch (error) {
      for (const thread of threads) void thread.close()
      throw error
    }
  }

  private constructor(threadPlan: ThreadPlan, bytesRead: BigInt64Array) {
    const { descriptor, place } = this.file
    const workerData: ThreadData = {
      threadPlan: serialize(threadPlan),
      descriptor,
      place,
      bytesRead,
      backlog: this.backlog,
    }
    // The program's own flags, such as --input-type, may make no sense for this entry.
    this.worker = new Worker(threadEntry(), { workerData, execArgv: [] })
    this.worker.on('message', (message: Message) => this.onMessage(message))
    this.failure = new Promise((_, reject) => this.worker.on('error', reject))
    this.failure.catch(() => {})
  }

  /** `onEncoded` is given the output, if the plan asks for any. */
  run(task: Task, onEncoded?: (encoded: Encoded) => void): Promise<SplitResult> {
    const done = new Promise<SplitResult>((resolve) => {
      this.onMessage = (message) =>
        'encoded' in message ? onEncoded?.(message.encoded) : resolve(message.result)
    })
    this.worker.postMessage(task)
    return Promise.race([done, this.failure])
  }

  /** Tells the thread that a piece has been written. It waits while too many have not. */
  release(encoded: Encoded): void {
    Atomics.sub(this.backlog, 0, lengthOf(encoded))
    Atomics.notify(this.backlog, 0)
  }

  /** Frees its memory. Its file stays. */
  async stop(): Promise<void> {
    await this.worker.terminate()
  }

  async close(): Promise<void> {
    await this.stop()
    this.file.close()
  }
}
