// The entry of a worker thread: it does the tasks that it is sent, one after another.
import { parentPort, workerData } from 'node:worker_threads'
import { deserialize } from '@keyfold/core/internal'
import { BlockFile } from '@keyfold/node/internal'
import type { ThreadData } from './threads/pool.js'
import { openLane, type Briefing, type Task } from './threads/task.js'

const { briefing, descriptor, place, bytesRead } = workerData as ThreadData
const lane = openLane(
  deserialize(briefing) as Briefing,
  new BlockFile(descriptor, place),
  (count) => Atomics.add(bytesRead, 0, BigInt(count)),
)

// A failure is left unhandled on purpose: it reaches the main thread as the worker's error.
parentPort!.on('message', (task: Task) => {
  void lane(task).then((result) => parentPort!.postMessage(result))
})
