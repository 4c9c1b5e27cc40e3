// The entry of a worker thread: it runs the splits that it is sent, one after another.
import { parentPort, workerData } from 'node:worker_threads'
import { deserialize } from '@keyfold/core/internal'
import { BlockFile } from '@keyfold/node/internal'
import { runSplit, type SplitTask } from './split/split-task.js'

const { descriptor, place, bytesRead } = workerData as {
  descriptor: number
  place: string
  bytesRead: BigInt64Array
}
const file = new BlockFile(descriptor, place)

// A failure is left unhandled on purpose: it reaches the main thread as the worker's error.
parentPort!.on('message', (task: string) => {
  void runSplit(deserialize(task) as SplitTask, file, bytesRead).then((outcome) =>
    parentPort!.postMessage(outcome),
  )
})
