/** Single values as their types store them. Each is stored exactly, or not at all. */
import { ExactDecimal } from '@keyfold/core'
import { exactNumber } from '@keyfold/formats/plugin'
import type { SchemaElement } from 'hyparquet'
import { annotationOf, isUnsigned, scaleOf } from '../read/schema.js'
import {
  DAY,
  DECIMALS,
  INFINITE_DAYS,
  INFINITE_TIME,
  kindOfTimestamp,
  unitOf,
} from '../read/times.js'
import { jsonText, notJsonIn } from './json-text.js'
import { isPlainDate, isPlainDecimal, type Plain, type PlainDecimal } from './plain.js'

type Value = NonNullable<Plain>

/** Gives `undefined` for a value that the type does not hold. */
export type Store = (value: Value) => unknown

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/
const TIME_OF_DAY = /^(\d\d):([0-5]\d):([0-5]\d)(?:\.(\d+))?$/
const DECIMAL_FRACTION = /^-?\d{1,1000}\.\d{1,1000}$/
const INTERVAL_PARTS = ['months', 'days', 'milliseconds']

export function storeFor(element: SchemaElement): Store {
  const annotation = annotationOf({ element }) ?? ''
  if (annotation.startsWith('TIMESTAMP')) return timestampStore(element)
  if (annotation.startsWith('TIME')) return timeStore(element)
  switch (annotation) {
    case 'NULL':
      return () => undefined
    case 'DECIMAL':
      return decimalStore(element)
    case 'DATE':
      return storeDay
    case 'JSON':
      return (value) => (notJsonIn(value) === undefined ? jsonText(value) : undefined)
    case 'INTERVAL':
      return storeInterval
    case 'STRING':
    case 'UTF8':
    case 'ENUM':
      return onlyIf((value) => typeof value === 'string')
    case 'UUID':
      return storeUuid
    case 'FLOAT16':
      return onlyIf((value) => typeof value === 'number' && isFloat16(value))
  }
  switch (element.type) {
    case 'BOOLEAN':
      return onlyIf((value) => typeof value === 'boolean')
    case 'INT32':
    case 'INT64':
      return integerStore(element)
    case 'FLOAT':
      return onlyIf((value) => typeof value === 'number' && Object.is(Math.fround(value), value))
    case 'DOUBLE':
      return onlyIf((value) => typeof value === 'number')
    case 'FIXED_LEN_BYTE_ARRAY':
      return onlyIf((value) => value instanceof Uint8Array && value.length === element.type_length)
    default:
      return onlyIf((value) => value instanceof Uint8Array)
  }
}

function onlyIf(fits: (value: Value) => boolean): Store {
  return (value) => (fits(value) ? value : undefined)
}

function storeUuid(value: Value): unknown {
  const isUuid = typeof value === 'string' && UUID.test(value)
  return isUuid ? Buffer.from(value.replaceAll('-', ''), 'hex') : undefined
}

/** It has eleven significant bits, and none below 2^-24. */
function isFloat16(value: number): boolean {
  if (!Number.isFinite(value)) return true
  const step = 2 ** Math.max(-24, Math.floor(Math.log2(Math.abs(value))) - 10)
  return Math.abs(value) <= 65_504 && value % step === 0
}

function integerStore(element: SchemaElement): Store {
  const isLong = element.type === 'INT64'
  const bits = Number(/\d+$/.exec(element.converted_type ?? '')?.[0] ?? (isLong ? 64 : 32))
  // Powers of two are exact as numbers, and so is their comparison with a bigint.
  const [least, end] = isUnsigned(element) ? [0, 2 ** bits] : [-(2 ** (bits - 1)), 2 ** (bits - 1)]
  return (value) => {
    const isInteger =
      typeof value === 'bigint' || (typeof value === 'number' && Number.isSafeInteger(value))
    return isInteger && value >= least && value < end ? value : undefined
  }
}

/** A number counts as it is written. A decimal that no number holds may have been read as text. */
function decimalOf(value: Value): PlainDecimal | undefined {
  if (typeof value === 'string') {
    const isLong = DECIMAL_FRACTION.test(value) && exactNumber(value) === value
    return isLong ? new ExactDecimal(value) : undefined
  }
  if (typeof value === 'number') return Number.isFinite(value) ? new ExactDecimal(value) : undefined
  if (typeof value === 'bigint') return { units: value, scale: 0 }
  return isPlainDecimal(value) ? value : undefined
}

function decimalStore(element: SchemaElement): Store {
  const scale = scaleOf(element)
  const { type, type_length: length, precision = 0 } = element
  // A file may claim more digits than its bytes hold.
  const bytes =
    type === 'INT32' ? 4 : type === 'INT64' ? 8 : type === 'BYTE_ARRAY' ? precision : length!
  const byDigits = 10n ** BigInt(precision)
  const byBytes = 2n ** BigInt(8 * Math.max(1, bytes) - 1)
  const limit = byDigits < byBytes ? byDigits : byBytes
  const one = Number(`1e${scale}`)
  const shortLimit = Math.min(Number(limit), 1e15)
  const unitsOf = (value: Value): bigint | undefined => {
    const decimal = decimalOf(value)
    if (decimal === undefined || decimal.scale === scale) return decimal?.units
    const shift = 10n ** BigInt(Math.abs(scale - decimal.scale))
    if (decimal.scale <= scale) return decimal.units * shift
    return decimal.units % shift === 0n ? decimal.units / shift : undefined
  }
  return (value) => {
    // No two decimals of 15 digits share a number, so most need not be spelt out.
    const short = typeof value === 'number' && scale <= 22 ? Math.round(value * one) : NaN
    if (Math.abs(short) < shortLimit && short / one === value) return short
    const units = unitsOf(value)
    return units !== undefined && -limit < units && units < limit ? units : undefined
  }
}

function storeDay(value: Value): unknown {
  if (isInfinite(value)) return value === 'infinity' ? INFINITE_DAYS : -INFINITE_DAYS
  const isDay = isPlainDate(value) && value.kind === 'day' && value.finer === ''
  return isDay && value.time % DAY === 0 ? value.time / DAY : undefined
}

function timestampStore(element: SchemaElement): Store {
  const finerDigits = DECIMALS[unitOf(element)] - 3
  const perMillisecond = 10 ** finerDigits
  const hasZone = kindOfTimestamp(element) === 'instant'
  return (value) => {
    if (isInfinite(value)) return value === 'infinity' ? INFINITE_TIME : -INFINITE_TIME
    if (!isPlainDate(value) || value.finer.length > finerDigits) return undefined
    if (!hasZone && value.kind === 'instant') return undefined
    const finer = value.finer === '' ? 0 : Number(value.finer.padEnd(finerDigits, '0'))
    const short = value.time * perMillisecond
    if (Math.abs(short) < 2 ** 52) return short + finer
    const time = BigInt(value.time) * BigInt(perMillisecond) + BigInt(finer)
    return time === BigInt.asIntN(64, time) ? time : undefined
  }
}

function isInfinite(value: Value): boolean {
  return value === 'infinity' || value === '-infinity'
}

function timeStore(element: SchemaElement): Store {
  const digits = DECIMALS[unitOf(element)]
  return (value) => {
    const [match, hours, minutes, seconds, fraction = ''] =
      (typeof value === 'string' && TIME_OF_DAY.exec(value)) || []
    if (match === undefined || fraction.length > digits) return undefined
    const whole = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
    const time = whole * 10 ** digits + Number(fraction.padEnd(digits, '0'))
    if (time > 86_400 * 10 ** digits) return undefined
    return time
  }
}

function storeInterval(value: Value): unknown {
  if (!(value instanceof Map) || value.size !== INTERVAL_PARTS.length) return undefined
  const bytes = Buffer.alloc(12)
  for (const [index, name] of INTERVAL_PARTS.entries()) {
    const part = value.get(name)
    if (typeof part !== 'number' || part !== part >>> 0) return undefined
    bytes.writeUInt32LE(part, 4 * index)
  }
  return bytes
}
