// The entry of a worker thread: it does the tasks that it is sent, one after another.
import { parentPort, workerData } from 'node:worker_threads'
import { deserialize } from '@keyfold/core/internal'
import type { Encoded } from '@keyfold/formats/internal'
import { BlockFile } from '@keyfold/node/internal'
import { encodeSplit } from './split/encode-split.js'
import { divisionOf, mapSplit } from './split/map-split.js'
import {
  lengthOf,
  type Message,
  type Task,
  type ThreadData,
  type ThreadPlan,
} from './threads/protocol.js'

const { threadPlan, descriptor, place, bytesRead, backlog } = workerData as ThreadData
const { work: plan, budget, encoding } = deserialize(threadPlan) as ThreadPlan
const file = new BlockFile(descriptor, place)
const dividing = divisionOf(plan)

function onBytes(count: number): void {
  Atomics.add(bytesRead, 0, BigInt(count))
}

/** Hands a piece of output over, and then waits for as long as the main thread is too far behind. */
function send(encoded: Encoded): void {
  Atomics.add(backlog, 0, lengthOf(encoded))
  const { buffer } = 'columns' in encoded ? encoded.bytes : encoded
  parentPort!.postMessage({ encoded } satisfies Message, [buffer as ArrayBuffer])
  for (let waiting; (waiting = Atomics.load(backlog, 0)) > budget;)
    Atomics.wait(backlog, 0, waiting)
}

async function perform(task: Task): Promise<void> {
  const division = await dividing
  const work = { ...task, plan, file, onBytes }
  const result =
    encoding === undefined
      ? await mapSplit(division, work, { partitions: 1, budget })
      : await encodeSplit(division.before, work, encoding, send)
  parentPort!.postMessage({ result } satisfies Message)
}

// A failure is left unhandled on purpose: it reaches the main thread as the worker's error.
parentPort!.on('message', (task: Task) => void perform(task))
