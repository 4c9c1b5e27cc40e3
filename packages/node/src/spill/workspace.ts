import type { Divisible, Queue, Workspace } from '@keyfold/core/internal'
import type { BlockFile } from './block-file.js'
import { readBlock, RunWriter, type Run } from './blocks.js'
import { heapGuard } from './gauge.js'
import { mergeRuns } from './runs.js'

/** A queue that never holds more than this stays in memory. */
const MOST_IN_MEMORY = 16

/** For a stage whose state has stayed in memory. Making its rows may yet take much more. */
export const IN_MEMORY: Workspace = { guard: heapGuard }

/** A stage's output for sorted runs of merged parts, which may be more than memory holds. */
export function finishRuns(
  divisible: Divisible,
  runs: readonly Run[],
  scratch: () => BlockFile,
): Iterable<unknown> {
  const workspace: Workspace = { openQueue: () => new DiskQueue(scratch), guard: heapGuard }
  return divisible.finish(mergeRuns(runs, divisible.compare, scratch), workspace)
}

/** Keeps its first items in memory, and the others in a file. */
class DiskQueue<Item> implements Queue<Item> {
  private first: Item[] = []
  private onDisk = 0
  private writer: RunWriter | undefined
  /** The blocks that have been written, of which the first `blocksRead` are used up. */
  private extents: Run['extents'] = []
  private blocksRead = 0

  constructor(private readonly file: () => BlockFile) {}

  push(item: Item): void {
    if (this.onDisk === 0 && this.first.length < MOST_IN_MEMORY) {
      this.first.push(item)
      return
    }
    this.writer ??= new RunWriter(this.file())
    this.writer.add({ key: [], rank: 0, state: item })
    this.onDisk++
  }

  shift(): Item {
    if (this.first.length === 0) {
      if (this.blocksRead === this.extents.length) this.extents = this.writer!.finish().extents
      const parts = readBlock(this.file(), this.extents[this.blocksRead++]!)
      this.first = parts.map(({ state }) => state as Item)
      this.onDisk -= parts.length
    }
    return this.first.shift()!
  }
}
