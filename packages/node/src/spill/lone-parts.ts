import { readBlock, readHashes, RunWriter, type Run } from './blocks.js'

/** A part takes at least this many bytes on disk, and its hash takes four in memory, twice. */
const SMALLEST_PART = 16

/**
 * Sorts a partition's parts into those whose key occurs once, and the rest. With about a key for each
 * record, nearly all are lone, and their blocks stay as they are: that saves reading them, a table,
 * and writing them again. Returns `undefined` where too few are lone for that to pay.
 */
export function separateLoneParts(
  { file, extents }: Run,
  budget: number,
): { lone: Run; repeated: Run } | undefined {
  const size = extents.reduce((total, [, length]) => total + length, 0)
  if (size / SMALLEST_PART > budget / 8) return undefined
  const hashesByBlock = extents.map((extent) => Int32Array.from(readHashes(file, extent)))
  const repeats = findRepeats(hashesByBlock)
  if (repeats === undefined) return undefined

  const [lone, repeated] = [new RunWriter(file), new RunWriter(file)]
  extents.forEach((extent, number) => {
    const hashes = hashesByBlock[number]!
    if (!hashes.some((hash) => repeats.has(hash))) return lone.addBlock(extent)
    readBlock(file, extent).forEach((part, index) => {
      const writer = repeats.has(hashes[index]!) ? repeated : lone
      writer.add(part)
    })
  })
  return { lone: lone.finish(), repeated: repeated.finish() }
}

/** The hashes that occur more than once, unless over half of the parts have one of those. */
function findRepeats(blocks: readonly Int32Array[]): Set<number> | undefined {
  const all = new Int32Array(blocks.reduce((total, { length }) => total + length, 0))
  let filled = 0
  for (const block of blocks) {
    all.set(block, filled)
    filled += block.length
  }
  all.sort()
  const repeats = new Set<number>()
  let seenAgain = 0
  for (let index = 1; index < all.length; index++) {
    if (all[index] !== all[index - 1]) continue
    repeats.add(all[index]!)
    if (++seenAgain + repeats.size > all.length / 2) return undefined
  }
  return repeats
}
