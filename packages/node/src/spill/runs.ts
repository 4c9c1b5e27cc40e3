import {
  bulkOf,
  deserialize,
  hashText,
  Heap,
  keyText,
  MOST_BULK,
  serialize,
  type Part,
} from '@keyfold/core/internal'
import type { BlockFile, Extent } from './block-file.js'

/** A sequence of parts on disk. */
export interface Run {
  readonly file: BlockFile
  readonly extents: readonly Extent[]
}

type Compare = (a: Part, b: Part) => number

/** Small enough that a block of each of many runs fits in memory, and dies young in the heap. */
const BLOCK_SIZE = 16 * 1024

/** A part larger than this lies apart from its block, and is read only when it is wanted. */
const LARGEST_INLINE = 4 * BLOCK_SIZE

/** A part in a block. `apart` is where its state lies, if that is not here. */
type Packed = [
  key: Part['key'],
  rank: number,
  state: unknown,
  origin?: Part['origin'],
  apart?: Extent,
]

/** How many runs are written, or merged, at once. */
export const FAN = 64

/** Writes parts to a file, a block at a time. Several can share one file. */
export class RunWriter {
  private readonly extents: Extent[] = []
  private block: Packed[] = []
  /** Learnt from the size of the last block. */
  private partsPerBlock = 1
  private readonly file: BlockFile

  constructor(file: BlockFile) {
    this.file = file
  }

  add({ key, rank, state, origin }: Part): void {
    this.block.push(origin === undefined ? [key, rank, state] : [key, rank, state, origin])
    if (this.block.length >= this.partsPerBlock) this.flush()
  }

  /** Writes what is buffered, and returns all that was written so far. */
  finish(): Run {
    if (this.block.length > 0) this.flush()
    return { file: this.file, extents: this.extents }
  }

  private flush(): void {
    const fitting = Math.ceil((this.block.length * BLOCK_SIZE) / this.write(this.block.splice(0)))
    this.partsPerBlock = Math.min(fitting, this.partsPerBlock * 8)
  }

  /** Writes the parts, in halves if they are too large together, and returns their length. */
  private write(block: Packed[]): number {
    // A part that is plainly large is not serialized twice to find that out.
    const isLarge = block.length === 1 && bulkOf(block[0]![2]) > MOST_BULK
    const text = isLarge ? '' : serialize(block)
    if (!isLarge && text.length <= LARGEST_INLINE) this.extents.push(this.file.append(text))
    else if (block.length === 1) return this.writeAlone(block[0]!)
    else for (const half of [block.splice(0, block.length >> 1), block]) this.write(half)
    return text.length
  }

  /** A merge holds a block of every run, and could not hold a large group of each. */
  private writeAlone([key, rank, state, origin]: Packed): number {
    const apart = this.file.append(serialize([state]))
    const [offset, length] = this.file.append(serialize([[key, rank, null, origin, apart]]))
    this.extents.push([offset, length, apart[1]])
    return apart[1]
  }
}

export function writeRun(file: BlockFile, parts: Iterable<Part>): Run {
  const writer = new RunWriter(file)
  for (const part of parts) writer.add(part)
  return writer.finish()
}

function readBlock(file: BlockFile, extent: Extent): Part[] {
  const block = deserialize(file.read(extent)) as Packed[]
  return block.map(([key, rank, state, origin, apart]): Part => {
    if (apart === undefined) return { key, rank, state, origin }
    return {
      key,
      rank,
      origin,
      get state() {
        return (deserialize(file.read(apart)) as unknown[])[0]
      },
    }
  })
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

  /** Returns each partition's run, as it stands after these parts. */
  deal(parts: Iterable<Part>): Run[] {
    const { writers } = this
    for (const part of parts) {
      const number =
        writers.length === 1 ? 0 : hashText(keyText(part.key, -1), this.seed) % writers.length
      writers[number]!.add(part)
    }
    return writers.map((writer) => writer.finish())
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
