import { viewOf, type ByteList } from './byte-list.js'

const HASH_BITS = 14
const FARTHEST = 0xffff

/** For each hash of four bytes, where they were last seen. */
const lastSeen = new Int32Array(1 << HASH_BITS)

/**
 * Adds the input in Snappy's raw format: its length, and then pieces that are either literal bytes
 * or a copy of earlier ones. It is several times as fast as the compressor of hyparquet-writer.
 */
export function addSnappy(output: ByteList, input: Uint8Array): void {
  output.addVarint(input.length)
  output.reserve(32 + input.length + Math.ceil(input.length / 6))
  lastSeen.fill(0)
  const source = viewOf(input)
  const { view: target } = output
  // Bytes are compared and copied four at a time, which must not pass the end.
  const limit = input.length - 8
  let end = output.length
  let literalStart = 0
  let misses = 32
  for (let position = 1; position < limit;) {
    const word = source.getInt32(position, true)
    const slot = Math.imul(word, 0x1e35a7bd) >>> (32 - HASH_BITS)
    const earlier = lastSeen[slot]!
    const distance = position - earlier
    lastSeen[slot] = position
    if (distance > FARTHEST || source.getInt32(earlier, true) !== word) {
      // The longer nothing matches, the more is skipped, so bytes that do not compress cost little.
      position += misses++ >> 5
      continue
    }
    const literal = position - literalStart
    if (literal > 60) end = putLiteral(output, end, input.subarray(literalStart, position))
    else if (literal > 0) {
      target.setUint8(end++, (literal - 1) << 2)
      for (let done = 0; done < literal; done += 4)
        target.setInt32(end + done, source.getInt32(literalStart + done, true), true)
      end += literal
    }
    const length = matchLength(source, position, distance, limit)
    end = putCopy(target, end, distance, length)
    position = literalStart = position + length
    misses = 32
  }
  const rest = input.subarray(literalStart)
  output.length = rest.length > 0 ? putLiteral(output, end, rest) : end
}

/** The first four bytes are known to match. */
function matchLength(source: DataView, start: number, distance: number, limit: number): number {
  let end = start + 4
  for (; end < limit; end += 4) {
    const difference = source.getInt32(end, true) ^ source.getInt32(end - distance, true)
    if (difference !== 0) return end - start + ((31 - Math.clz32(difference & -difference)) >> 3)
  }
  return end - start
}

function putLiteral({ bytes, view }: ByteList, end: number, literal: Uint8Array): number {
  const size = literal.length - 1
  const sizeBytes = size < 60 ? 0 : (39 - Math.clz32(size)) >> 3
  bytes[end] = (sizeBytes === 0 ? size : 59 + sizeBytes) << 2
  view.setUint32(end + 1, size, true)
  bytes.set(literal, end + 1 + sizeBytes)
  return end + 1 + sizeBytes + literal.length
}

function putCopy(target: DataView, end: number, distance: number, length: number): number {
  if (length < 12 && distance < 2048) {
    target.setUint8(end, 1 | ((length - 4) << 2) | ((distance >> 8) << 5))
    target.setUint8(end + 1, distance)
    return end + 2
  }
  for (let left = length; left > 0; left -= 64, end += 3) {
    target.setUint8(end, 2 | ((Math.min(left, 64) - 1) << 2))
    target.setUint16(end + 1, distance, true)
  }
  return end
}
