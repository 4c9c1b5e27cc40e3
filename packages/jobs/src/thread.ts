// The entry of a worker thread: it does the tasks that it is sent, one after another.
import { parentPort, workerData } from 'node:worker_threads'
import { deserialize } from '@keyfold/core/internal'
import { BlockFile } from '@keyfold/node/internal'
import { divisionOf } from './run/assignment.js'
import { mapSplit } from './split/map-split.js'
import type { Briefing, Message, Task, ThreadData } from './threads/protocol.js'
import { encodeSplit } from './encode/encode-split.js'
import { lengthOf, type Piece } from './encode/pieces.js'

const { briefing, descriptor, place, bytesRead, backlog } = workerData as ThreadData
const { assignment, budget, encoding } = deserialize(briefing) as Briefing
const file = new BlockFile(descriptor, place)
const dividing = divisionOf(assignment)

function onBytes(count: number): void {
  Atomics.add(bytesRead, 0, BigInt(count))
}

/** Hands a piece of output over, and then waits for as long as the main thread is too far behind. */
function send(piece: Piece): void {
  Atomics.add(backlog, 0, lengthOf(piece))
  const { buffer } = 'columns' in piece ? piece.bytes : piece
  parentPort!.postMessage({ piece } satisfies Message, [buffer as ArrayBuffer])
  for (let waiting; (waiting = Atomics.load(backlog, 0)) > budget;)
    Atomics.wait(backlog, 0, waiting)
}

async function perform(task: Task): Promise<void> {
  const division = await dividing
  const work = { ...task, orders: assignment, file, onBytes }
  const result =
    encoding === undefined
      ? await mapSplit(division, work, { partitions: 1, budget })
      : await encodeSplit(division.before, work, encoding, send)
  parentPort!.postMessage({ result } satisfies Message)
}

// A failure is left unhandled on purpose: it reaches the main thread as the worker's error.
parentPort!.on('message', (task: Task) => void perform(task))
