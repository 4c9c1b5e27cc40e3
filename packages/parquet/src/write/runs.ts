import type { ByteList } from './byte-list.js'

type Integers = Uint8Array | Int32Array

/** A run has at least so many equal values. Shorter ones would save little, and are slow to read. */
const SHORTEST_RUN = 16

/** How many bits the numbers from 0 to `most` need. */
export function bitWidth(most: number): number {
  return 32 - Math.clz32(most)
}

/** Adds integers of up to 24 bits in Parquet's hybrid encoding: runs of one value, and packed groups of eight. */
export function addRuns(output: ByteList, values: Integers, width: number): void {
  let packedStart = 0
  for (let start = 0; start < values.length;) {
    const value = values[start]!
    let end = start + 1
    while (end < values.length && values[end] === value) end++
    if (end - start < SHORTEST_RUN) {
      start += 8
      continue
    }
    addPacked(output, values, packedStart, start, width)
    output.addVarint(2 * (end - start))
    for (let shift = 0; shift < width; shift += 8) output.addByte(value >> shift)
    packedStart = start = end
  }
  addPacked(output, values, packedStart, values.length, width)
}

/** The last group is filled up with zeros. */
function addPacked(
  output: ByteList,
  values: Integers,
  start: number,
  end: number,
  width: number,
): void {
  if (start === end) return
  const groups = Math.ceil((end - start) / 8)
  output.addVarint(2 * groups + 1)
  let offset = output.extend(groups * width)
  const { bytes } = output
  let pending = 0
  let bits = 0
  for (let index = start; index < end; index++) {
    pending |= values[index]! << bits
    for (bits += width; bits >= 8; bits -= 8, pending >>= 8) bytes[offset++] = pending
  }
  for (; offset < output.length; pending = 0) bytes[offset++] = pending
}
