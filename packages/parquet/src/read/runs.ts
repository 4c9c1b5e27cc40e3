import { readerOf } from './bytes.js'
import { check } from './damage.js'
import { library } from './library.js'

type Unsigned = Uint8Array | Uint16Array | Uint32Array

/**
 * Fills `output` from runs of equal or bit-packed numbers, in which Parquet stores levels and
 * dictionary indexes. The library's own decoder writes as many numbers as a run claims, so one
 * damaged byte could make it take gigabytes.
 */
export function readRuns<Output extends Unsigned>(
  bytes: Uint8Array,
  width: number,
  output: Output,
): Output {
  check(width <= 32, 'a bit width is impossible')
  if (width === 0) return output
  const reader = readerOf(bytes)
  for (let filled = 0; filled < output.length;) {
    const header = library.readVarInt(reader) >>> 0
    const isPacked = (header & 1) === 1
    const count = Math.min((header >>> 1) * (isPacked ? 8 : 1), output.length - filled)
    const length = Math.ceil(((isPacked ? count : 1) * width) / 8)
    const run = bytes.subarray(reader.offset, reader.offset + length)
    check(run.length === length, 'a page ends early')
    if (isPacked) unpack(run, width, output, filled, filled + count)
    else output.fill(run.reduceRight(appendByte, 0), filled, filled + count)
    reader.offset += length
    filled += count
  }
  return output
}

function appendByte(value: number, byte: number): number {
  return value * 256 + byte
}

/** Numbers lie back to back, each starting from its lowest bit. */
function unpack(
  run: Uint8Array,
  width: number,
  output: Unsigned,
  start: number,
  end: number,
): void {
  const mask = -1 >>> (32 - width)
  let position = 0
  let spare = 0
  let spareBits = 0
  for (let index = start; index < end; index++) {
    let value = spare
    if (spareBits >= width) spare >>>= width
    while (spareBits < width) {
      const byte = run[position++]!
      value |= byte << spareBits
      spare = byte >>> Math.min(width - spareBits, 8)
      spareBits += 8
    }
    spareBits -= width
    output[index] = value & mask
  }
}
