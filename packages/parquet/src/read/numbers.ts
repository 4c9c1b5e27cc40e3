import { ExactDecimal } from '@keyfold/core'
import { exactNumber } from '@keyfold/formats/plugin'
import type { SchemaElement } from 'hyparquet'
import { bufferOf } from './bytes.js'
import { scaleOf } from './schema.js'

/** Gives each integer in turn, as a number where that is exact, and otherwise as a bigint. */
export function integersOf(stored: BigInt64Array, isUnsigned: boolean): () => number | bigint {
  // Adding up the two halves saves making a bigint of the many that are small.
  const halves = new Int32Array(stored.buffer, stored.byteOffset, 2 * stored.length)
  let next = 0
  return () => {
    const index = next++
    const low = halves[2 * index]!
    const high = halves[2 * index + 1]!
    if (high === 0 && low >= 0) return low
    const number = (isUnsigned ? high >>> 0 : high) * 2 ** 32 + (low >>> 0)
    if (Number.isSafeInteger(number)) return number
    return isUnsigned ? BigInt.asUintN(64, stored[index]!) : stored[index]!
  }
}

/**
 * A decimal is stored as an integer, and the schema says how many of its digits follow the point.
 * `onText` is told of each that no number or bigint holds. Without it, all become an `ExactDecimal`.
 */
export function decimalReader(
  element: SchemaElement,
  onText: (() => void) | undefined,
): (stored: number | bigint | Uint8Array) => unknown {
  const scale = scaleOf(element)
  const divisor = Number(`1e${scale}`)
  return (stored) => {
    const unscaled = typeof stored === 'object' ? integerOf(stored) : stored
    if (onText === undefined) return new ExactDecimal(BigInt(unscaled), scale)
    // Both sides are exact, so the quotient is the nearest number, and 15 digits always survive.
    if (scale <= 22 && unscaled < 1e15 && unscaled > -1e15) return Number(unscaled) / divisor
    const value = exactNumber(String(new ExactDecimal(BigInt(unscaled), scale)))
    if (typeof value === 'string') onText()
    return value
  }
}

/** Reads two's complement, with the highest byte first. */
function integerOf(bytes: Uint8Array): number | bigint {
  let number = bytes[0]! >= 128 ? -1 : 0
  for (let index = 0; index < bytes.length; index++) number = number * 256 + bytes[index]!
  if (Number.isSafeInteger(number)) return number
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${bufferOf(bytes).toString('hex')}`))
}
