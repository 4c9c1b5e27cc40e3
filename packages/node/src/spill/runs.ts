import { Heap, seededHash, type Part } from '@keyfold/core/internal'
import type { BlockFile } from './block-file.js'
import { readBlock, RunWriter, type Run } from './blocks.js'

type Compare = (a: Part, b: Part) => number

/** How many runs are written, or merged, at once. */
export const FAN = 64

function writeRun(file: BlockFile, parts: Iterable<Part>): Run {
  const writer = new RunWriter(file)
  for (const part of parts) writer.add(part)
  return writer.finish()
}

/** The parts of the runs, one run after another. */
export function* readRuns(runs: readonly Run[]): Generator<Part> {
  for (const { file, extents } of runs) for (const extent of extents) yield* readBlock(file, extent)
}

/** Deals parts out to runs by a hash of their keys, so that equal keys meet. */
export class Partitioner {
  private readonly writers: RunWriter[]
  private readonly seed: number

  /** Dealing a partition out again needs another `seed`. */
  constructor(file: BlockFile, count: number, seed: number) {
    this.writers = Array.from({ length: count }, () => new RunWriter(file))
    this.seed = seed
  }

  add(part: Part): void {
    const { writers } = this
    const hash = writers.length === 1 ? 0 : seededHash(part.key, this.seed) >>> 0
    writers[hash % writers.length]!.add(part, hash)
  }

  /** Each partition's run, as it stands. */
  finish(): Run[] {
    return this.writers.map((writer) => writer.finish())
  }
}

/** Merges sorted runs into one order. If there are very many, `scratch` takes rounds in between. */
export function* mergeRuns(
  runs: readonly Run[],
  compare: Compare,
  scratch: () => BlockFile,
): Generator<Part> {
  const queue = runs.filter(({ extents }) => extents.length > 0)
  while (queue.length > 2 * FAN) {
    queue.push(writeRun(scratch(), mergeRuns(queue.splice(0, FAN), compare, scratch)))
  }
  const cursors = new Heap<Cursor>((a, b) => compare(a.part, b.part))
  for (const run of queue) cursors.push(new Cursor(run))
  for (let cursor = cursors.top; cursor !== undefined; cursor = cursors.top) {
    yield cursor.part
    if (cursor.advance()) cursors.replaceTop(cursor)
    else cursors.pop()
  }
}

/** A place in a run that is not empty. */
class Cursor {
  part!: Part
  private block: Part[] = []
  private position = 0
  private nextBlock = 0
  private readonly run: Run

  constructor(run: Run) {
    this.run = run
    this.advance()
  }

  advance(): boolean {
    if (this.position === this.block.length) {
      const extent = this.run.extents[this.nextBlock++]
      if (extent === undefined) return false
      this.block = readBlock(this.run.file, extent)
      this.position = 0
    }
    this.part = this.block[this.position++]!
    return true
  }
}
