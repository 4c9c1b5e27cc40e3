import { Worker } from 'node:worker_threads'
import { serialize } from '@keyfold/core/internal'
import { BlockFile } from '@keyfold/node/internal'
import type { SplitResult } from '../split/feed-split.js'
import { lengthOf, type Piece } from '../encode/pieces.js'
import type { Briefing, Message, Task, ThreadData } from './protocol.js'

/** This file is bundled into the same folder as the thread's entry, and in the same format. */
export function threadEntry(): URL {
  return new URL(import.meta.url.endsWith('.cjs') ? 'thread.cjs' : 'thread.js', import.meta.url)
}

/** A worker thread that does one task at a time. */
export class Thread {
  /** Where it puts parts and rejects. */
  readonly file = BlockFile.temporary()
  private readonly backlog = new Int32Array(new SharedArrayBuffer(4))
  private readonly worker: Worker
  private readonly failure: Promise<never>
  private onMessage: (message: Message) => void = () => {}

  constructor(briefing: Briefing, bytesRead: BigInt64Array) {
    const { descriptor, place } = this.file
    const workerData: ThreadData = {
      briefing: serialize(briefing),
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

  /** `onPiece` is given the output, if the briefing asks for any. */
  run(task: Task, onPiece?: (piece: Piece) => void): Promise<SplitResult> {
    const done = new Promise<SplitResult>((resolve) => {
      this.onMessage = (message) =>
        'piece' in message ? onPiece?.(message.piece) : resolve(message.result)
    })
    this.worker.postMessage(task)
    return Promise.race([done, this.failure])
  }

  /** Tells the thread that a piece has been written. It waits while too many have not. */
  release(piece: Piece): void {
    Atomics.sub(this.backlog, 0, lengthOf(piece))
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
