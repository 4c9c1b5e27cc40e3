import { isUtf8 } from 'node:buffer'
import { KeyfoldError } from '@keyfold/core'
import { parseJson, type FormatFile } from '@keyfold/formats/plugin'
import type { DecodedArray, Encoding } from 'hyparquet'
import { bufferOf } from './bytes.js'
import { check } from './damage.js'
import { decodeValues } from './encodings.js'
import { library } from './library.js'
import { decimalReader, integersOf } from './numbers.js'
import { annotationOf, declaredType, isUnsigned, nameOf, type Field } from './schema.js'
import { dateOfDays, int96Reader, timeOfDay, timestampReader, unitOf } from './times.js'

/** How the values of one column are read. */
export interface Decoder {
  /**
   * Opens the `count` values of a page. Each call of the result gives the next. They are made one at
   * a time because a whole page of them would outlive the garbage collector's cheap, young phase.
   */
  readonly open: (bytes: Buffer, encoding: Encoding, count: number) => () => unknown
  /** Applied after any dictionary, so that no two records share a date or another object. */
  readonly convert: Convert | undefined
}

/** Turns a stored value into the one that it stands for. */
type Convert = (stored: never) => unknown

const TEXT = new Set<string | undefined>(['STRING', 'UTF8', 'ENUM'])

export function decoderOf(leaf: Field, file: FormatFile): Decoder {
  const { element } = leaf
  const annotation = annotationOf(leaf)
  // Some writers leave text unmarked, and only the user can tell it from other bytes.
  const isAskedFor = annotation === undefined && declaredType(leaf, file.options) === 'text'
  const isText = element.type === 'BYTE_ARRAY' && (TEXT.has(annotation) || isAskedFor)
  const open: Decoder['open'] = (bytes, encoding, count) => {
    if (isText && encoding === 'PLAIN') return plainTexts(bytes)
    const stored = decodeValues(bytes, encoding, count, element)
    if (stored instanceof BigInt64Array) return integersOf(stored, isUnsigned(element))
    const next = itemsOf(stored)
    return isText ? () => textOf(bufferOf(next() as Uint8Array)) : next
  }
  return { open, convert: isText ? undefined : converterOf(leaf, file) }
}

function itemsOf(stored: DecodedArray): () => unknown {
  let index = 0
  return () => stored[index++] as unknown
}

/** Reads each text straight from the page, which saves making a view of its bytes. */
function plainTexts(page: Buffer): () => string {
  let end = 0
  return () => {
    const start = end + 4
    end = start + page.readUInt32LE(end)
    check(end <= page.length, 'a page ends early')
    return textOf(page, start, end)
  }
}

function converterOf(leaf: Field, file: FormatFile): Convert | undefined {
  const { type } = leaf.element
  const annotation = annotationOf(leaf)
  if (annotation === 'DECIMAL') return decimalConverter(leaf, file)
  if (type === 'INT96') return int96Reader(leaf)
  if (type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY') return bytesReader(leaf)
  if (type !== 'INT32' && type !== 'INT64') return undefined
  if (annotation === 'DATE') return (days: number) => dateOfDays(days, leaf)
  if (annotation?.startsWith('TIMESTAMP')) return timestampReader(leaf, unitOf(leaf.element))
  if (annotation?.startsWith('TIME')) return (time: number) => timeOfDay(time, unitOf(leaf.element))
  return type === 'INT32' && isUnsigned(leaf.element) ? (value: number) => value >>> 0 : undefined
}

/** A declared decimal keeps its places, and so does one that is to become text. */
function decimalConverter(leaf: Field, { options, warn }: FormatFile): Convert {
  const declared = declaredType(leaf, options)
  if (declared === 'decimal' || (declared === 'text' && leaf.path.length === 1))
    return decimalReader(leaf.element, undefined)
  let isTold = declared !== undefined
  return decimalReader(leaf.element, () => {
    if (isTold) return
    isTold = true
    const text = `the column ${nameOf(leaf)} has decimals with more digits than a number holds, which are read as text; to sort, compare or add them, give`
    warn(text, { type: { [leaf.path[0]!]: 'decimal' } })
  })
}

function bytesReader(leaf: Field): (bytes: Uint8Array) => unknown {
  const annotation = annotationOf(leaf)
  if (annotation === 'JSON') return (bytes) => jsonOf(textOf(bufferOf(bytes)), leaf)
  if (annotation === 'UUID')
    return (bytes) => library.DEFAULT_PARSERS.uuidFromBytes(bytes) as string
  if (annotation === 'FLOAT16') return library.parseFloat16
  if (annotation === 'INTERVAL') return (bytes) => intervalOf(bufferOf(bytes))
  // A copy, so that a value that is kept does not keep its whole page.
  return (bytes) => new Uint8Array(bytes)
}

function textOf(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString(undefined, start, end)
  const isSound = !text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))
  check(isSound, 'its text is not valid UTF-8')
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

function intervalOf(bytes: Buffer): unknown {
  return {
    months: bytes.readUInt32LE(0),
    days: bytes.readUInt32LE(4),
    milliseconds: bytes.readUInt32LE(8),
  }
}
