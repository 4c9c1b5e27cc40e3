import { isUtf8 } from 'node:buffer'
import { KeyfoldError } from '@keyfold/core'
import { exactNumber, parseJson, type FormatFile } from '@keyfold/formats/plugin'
import type { DecodedArray } from 'hyparquet'
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js'
import { check } from './damage.js'
import { readerOf } from './runs.js'
import { annotationOf, nameOf, type Field } from './schema.js'
import { dateOfDays, int96Reader, timeOfDay, timestampReader, unitOf } from './times.js'

/** Turns a page's stored values into those that they stand for. */
export type Convert = (stored: DecodedArray) => ArrayLike<unknown>

/** It keeps a byte-order mark, which is part of the value. */
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true })

export function converterOf(leaf: Field, { warn }: FormatFile): Convert {
  const { type, logical_type: logical } = leaf.element
  const annotation = annotationOf(leaf)
  if (annotation === 'DECIMAL') return decimalConverter(leaf)
  if (type === 'INT96') return each(int96Reader(leaf, warn))
  if (type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY') return each(bytesReader(leaf))
  if (type !== 'INT32' && type !== 'INT64') return (stored) => stored
  if (annotation === 'DATE') return each((days: number) => dateOfDays(days, leaf))
  if (annotation?.startsWith('TIMESTAMP')) return each(timestampReader(leaf, unitOf(leaf), warn))
  if (annotation?.startsWith('TIME')) return each((time: bigint) => timeOfDay(time, unitOf(leaf)))
  const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : annotation?.[0] === 'U'
  if (type === 'INT64') return (stored) => readIntegers(stored as BigInt64Array, isUnsigned)
  return isUnsigned ? each((value: number) => value >>> 0) : (stored) => stored
}

function each<Stored>(read: (stored: Stored) => unknown): Convert {
  return (stored) => {
    const values = new Array<unknown>(stored.length)
    for (let index = 0; index < stored.length; index++)
      values[index] = read(stored[index] as Stored)
    return values
  }
}

/** Adds up the two halves of each, which saves making a bigint of the many that are small. */
function readIntegers(stored: BigInt64Array, isUnsigned: boolean): unknown[] {
  if (stored.length === 0) return []
  const halves = new Int32Array(stored.buffer, stored.byteOffset, 2 * stored.length)
  const values = new Array<unknown>(stored.length)
  for (let index = 0; index < stored.length; index++) {
    const low = halves[2 * index]!
    const high = halves[2 * index + 1]!
    if (high === 0 && low >= 0) values[index] = low
    else {
      const number = (isUnsigned ? high >>> 0 : high) * 2 ** 32 + (low >>> 0)
      if (Number.isSafeInteger(number)) values[index] = number
      else values[index] = isUnsigned ? BigInt.asUintN(64, stored[index]!) : stored[index]
    }
  }
  return values
}

function decimalConverter({ element }: Field): Convert {
  const logical = element.logical_type
  const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0
  const divisor = Number(`1e${scale}`)
  return each((stored: number | bigint | Uint8Array) => {
    const unscaled = typeof stored === 'object' ? bigintOf(stored) : stored
    // Both sides are exact, so the quotient is the nearest number, and 15 digits always survive.
    if (scale <= 22 && unscaled < 1e15 && unscaled > -1e15) return Number(unscaled) / divisor
    const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0')
    const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`
    return exactNumber(unscaled < 0 ? `-${text}` : text)
  })
}

/** Reads two's complement, with the highest byte first. */
function bigintOf(bytes: Uint8Array): bigint {
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${Buffer.from(bytes).toString('hex')}`))
}

function bytesReader(leaf: Field): (bytes: Uint8Array) => unknown {
  switch (annotationOf(leaf)) {
    case 'STRING':
    case 'UTF8':
    case 'ENUM':
      return textOf
    case 'JSON':
      return (bytes) => jsonOf(textOf(bytes), leaf)
    case 'UUID':
      return (bytes) => DEFAULT_PARSERS.uuidFromBytes(bytes) as string
    case 'FLOAT16':
      return parseFloat16
    case 'INTERVAL':
      return intervalOf
    default:
      // A copy, so that a value that is kept does not keep its whole page.
      return (bytes) => new Uint8Array(bytes)
  }
}

function textOf(bytes: Uint8Array): string {
  const text = utf8.decode(bytes)
  check(!text.includes('\ufffd') || isUtf8(bytes), 'its text is not valid UTF-8')
  return text
}

function jsonOf(text: string, leaf: Field): unknown {
  try {
    return parseJson(text)
  } catch (error) {
    const reason = `a value in the column ${nameOf(leaf)} cannot be read: ${(error as Error).message}`
    throw new KeyfoldError('bad-file', reason, { cause: error })
  }
}

function intervalOf(bytes: Uint8Array): unknown {
  const { view } = readerOf(bytes)
  return {
    months: view.getUint32(0, true),
    days: view.getUint32(4, true),
    milliseconds: view.getUint32(8, true),
  }
}
