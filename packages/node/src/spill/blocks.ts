/**
 * How parts lie in a file. A block holds a few hundred, each as its length, its key's hash, and then
 * its key, rank, origin and state. A large part ends its block, and its state is read only when it is
 * wanted: a merge holds a block of every run, and could not hold a large group of each.
 */
import type { Part } from '@keyfold/core/internal'
import type { BlockFile, Extent } from './block-file.js'
import { ValueReader, ValueWriter } from './value-bytes.js'

/** A sequence of parts on disk. */
export interface Run {
  readonly file: BlockFile
  readonly extents: readonly Extent[]
}

/** Small enough that a block of each of many runs fits in memory, and dies young in the heap. */
const BLOCK_SIZE = 16 * 1024

const LARGE_STATE = 2 * BLOCK_SIZE

/** Writes parts to a file, a block at a time. Several can share one file. */
export class RunWriter {
  private readonly extents: Extent[] = []
  private readonly block = new ValueWriter()
  private readonly file: BlockFile

  constructor(file: BlockFile) {
    this.file = file
  }

  add({ key, rank, state, origin }: Part, hash = 0): void {
    const { block } = this
    const start = block.length
    block.word(0)
    block.word(hash)
    block.value(key)
    block.value(rank)
    block.value(origin)
    const stateStart = block.length
    block.value(state)
    block.setWord(start, block.length - start)
    const stateLength = block.length - stateStart
    if (block.length >= BLOCK_SIZE) this.flush(stateLength > LARGE_STATE ? stateLength : 0)
  }

  /** Adds a block that lies in the same file already. */
  addBlock(extent: Extent): void {
    this.flush(0)
    this.extents.push(extent)
  }

  /** Writes what is buffered, and returns all that was written so far. */
  finish(): Run {
    this.flush(0)
    return { file: this.file, extents: this.extents }
  }

  private flush(deferred: number): void {
    if (this.block.length === 0) return
    const [offset, length] = this.file.append(this.block.take())
    this.extents.push(deferred === 0 ? [offset, length] : [offset, length - deferred, deferred])
  }
}

export function readBlock(file: BlockFile, [offset, length, deferred = 0]: Extent): Part[] {
  const reader = new ValueReader(file.readBytes([offset, length]))
  const parts: Part[] = []
  while (reader.position < length) {
    reader.skip(8)
    const key = reader.value() as Part['key']
    const rank = reader.value() as number
    const origin = reader.value() as Part['origin']
    if (reader.position < length) parts.push({ key, rank, state: reader.value(), origin })
    else parts.push(withLazyState({ key, rank, origin }, file, [offset, length + deferred]))
  }
  return parts
}

function withLazyState(part: Omit<Part, 'state'>, file: BlockFile, whole: Extent): Part {
  return {
    ...part,
    get state() {
      return readBlock(file, whole).at(-1)!.state
    },
  }
}

/** The hashes of a block's keys, without the cost of reading its parts. */
export function readHashes(file: BlockFile, extent: Extent): number[] {
  const bytes = file.readBytes(extent)
  const hashes: number[] = []
  for (let at = 0; at < bytes.length; at += bytes.readUInt32LE(at))
    hashes.push(bytes.readInt32LE(at + 4))
  return hashes
}
