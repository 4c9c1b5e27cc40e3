import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { serialize } from '@keyfold/core/internal'
import { BlockFile } from '@keyfold/node/internal'
import { runSplit, type SplitOutcome, type SplitTask } from '@keyfold/jobs/internal'

/** A split's outcome, and the file that its parts lie in. */
export interface Finished extends SplitOutcome {
  readonly file: BlockFile
}

type Lane = (task: SplitTask) => Promise<Finished>

/** Threads that take splits in turn. This one is among them: it would only wait otherwise. */
export class ThreadPool {
  readonly bytesRead = new BigInt64Array(new SharedArrayBuffer(8))
  private readonly lanes: Lane[] = []
  private readonly workers: Worker[] = []
  private readonly files: BlockFile[] = []

  constructor(size: number) {
    for (let count = 1; count < size; count++) this.lanes.push(this.startWorker())
    const file = this.openFile()
    this.lanes.push(async (task) => ({ ...(await runSplit(task, file, this.bytesRead)), file }))
  }

  /** The outcomes in order, as far as the first split that failed: later ones do not matter. */
  async run(tasks: readonly SplitTask[]): Promise<Finished[]> {
    const finished: Finished[] = []
    let [next, end] = [0, tasks.length]
    await Promise.all(
      this.lanes.map(async (lane) => {
        for (let index = next++; index < end; index = next++) {
          finished[index] = await lane(tasks[index]!)
          if (finished[index]!.result.hasFailed) end = Math.min(end, index + 1)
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
    for (const file of this.files) file.close()
  }

  private startWorker(): Lane {
    const file = this.openFile()
    const workerData = { descriptor: file.descriptor, place: file.place, bytesRead: this.bytesRead }
    // This file is bundled into the same folder as the thread's entry.
    const worker = new Worker(new URL('thread.js', import.meta.url), { workerData })
    const failure = new Promise<never>((_, reject) => worker.on('error', reject))
    failure.catch(() => {})
    this.workers.push(worker)
    return async (task) => {
      worker.postMessage(serialize(task))
      const [outcome] = (await Promise.race([once(worker, 'message'), failure])) as [SplitOutcome]
      return { ...outcome, file }
    }
  }

  private openFile(): BlockFile {
    this.files.push(BlockFile.temporary())
    return this.files.at(-1)!
  }
}
