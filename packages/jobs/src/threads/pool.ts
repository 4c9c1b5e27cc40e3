import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { serialize } from '@keyfold/core/internal'
import { BlockFile } from '@keyfold/node/internal'
import type { Job } from '../job/job.js'
import type { MapResult } from '../split/map-split.js'
import { openLane, type Briefing, type Lane, type Task } from './task.js'

/** What a thread is started with. */
export interface ThreadData {
  readonly briefing: string
  readonly descriptor: number
  readonly place: string
  /** Shared by all threads. */
  readonly bytesRead: BigInt64Array
}

/** A split's result, and the file that its parts lie in. */
export interface Finished {
  readonly result: MapResult
  readonly file: BlockFile
}

/** This file is bundled into the same folder as the thread's entry, and in the same format. */
export function threadEntry(): URL {
  return new URL(import.meta.url.endsWith('.cjs') ? 'thread.cjs' : 'thread.js', import.meta.url)
}

/** Threads that take splits in turn. This one is among them: it would only wait otherwise. */
export class ThreadPool {
  private readonly lanes: { readonly lane: Lane; readonly file: BlockFile }[] = []
  private readonly workers: Worker[] = []

  constructor(size: number, briefing: Briefing, { report, bytes, signal }: Job) {
    const bytesRead = new BigInt64Array(new SharedArrayBuffer(8))
    const text = serialize(briefing)
    for (let count = 1; count < size; count++) {
      const file = BlockFile.temporary()
      const data = { briefing: text, descriptor: file.descriptor, place: file.place, bytesRead }
      this.lanes.push({ lane: this.startWorker(data), file })
    }
    const file = BlockFile.temporary()
    const onBytes = (count: number): void => {
      signal?.throwIfAborted()
      report.progress(Number(Atomics.add(bytesRead, 0, BigInt(count))) + count, bytes)
    }
    this.lanes.unshift({ lane: openLane(briefing, file, onBytes), file })
  }

  /** The results in order, as far as the first split that failed: later ones do not matter. */
  async run(tasks: readonly Task[]): Promise<Finished[]> {
    const finished: Finished[] = []
    let [next, end] = [0, tasks.length]
    await Promise.all(
      this.lanes.map(async ({ lane, file }) => {
        for (let index = next++; index < end; index = next++) {
          const result = await lane(tasks[index]!)
          finished[index] = { result, file }
          if (result.hasFailed) end = Math.min(end, index + 1)
        }
      }),
    )
    return finished.slice(0, end)
  }

  /** Frees the threads' memory. Their files stay. */
  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()))
  }

  async close(): Promise<void> {
    await this.stop()
    for (const { file } of this.lanes) file.close()
  }

  private startWorker(workerData: ThreadData): Lane {
    // The program's own flags, such as --input-type, may make no sense for this entry.
    const worker = new Worker(threadEntry(), { workerData, execArgv: [] })
    const failure = new Promise<never>((_, reject) => worker.on('error', reject))
    failure.catch(() => {})
    this.workers.push(worker)
    return async (task) => {
      worker.postMessage(task)
      const [result] = (await Promise.race([once(worker, 'message'), failure])) as [MapResult]
      return result
    }
  }
}
