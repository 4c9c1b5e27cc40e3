/** The bytes of stored values, in Parquet's plain encoding. */
import type { SchemaElement } from 'hyparquet'
import { annotationOf } from '../read/schema.js'
import type { ByteList } from './byte-list.js'
import { library } from './library.js'

export interface Physical {
  /** The bytes of each value. Absent if each starts with its length. */
  readonly width: number | undefined
  /** How the least and the greatest value are found, if the type has an order. */
  readonly order: 'numbers' | 'bytes' | undefined
  /** Takes what `storeFor` gives for the same type. */
  readonly put: (output: ByteList, stored: never) => void
}

export function physicalOf(element: SchemaElement): Physical {
  const annotation = annotationOf({ element }) ?? ''
  switch (element.type) {
    // One byte each, until they are packed into a page.
    case 'BOOLEAN':
      return numeric(1, (output, value: boolean) => output.addByte(Number(value)))
    case 'INT32':
      return numeric(4, (output, value: number | bigint) => output.addInt32(Number(value)))
    case 'INT64':
      return numeric(8, putInt64)
    case 'FLOAT':
      return numeric(4, putFloat)
    case 'DOUBLE':
      return numeric(8, putDouble)
  }
  const width = element.type === 'BYTE_ARRAY' ? undefined : element.type_length
  if (annotation === 'DECIMAL')
    return numeric(width, (output, units: number | bigint) => putUnits(output, units, width))
  if (annotation === 'FLOAT16')
    return numeric(2, (output, value: number) => output.add(library.unconvertFloat16(value)!))
  const order = /^(?:INTERVAL|GEO)/.test(annotation) ? undefined : 'bytes'
  if (width === undefined) return { width, order, put: putByteArray }
  return { width, order, put: (output, bytes: Uint8Array) => output.add(bytes) }
}

function numeric(width: number | undefined, put: Physical['put']): Physical {
  return { width, order: 'numbers', put }
}

/** A number is a safe integer. Writing its two halves saves making a bigint. */
export function setInt64(view: DataView, offset: number, value: number): void {
  view.setInt32(offset, value, true)
  view.setInt32(offset + 4, Math.floor(value / 2 ** 32), true)
}

function putInt64(output: ByteList, value: number | bigint): void {
  const start = output.extend(8)
  if (typeof value === 'number') setInt64(output.view, start, value)
  else output.view.setBigInt64(start, value, true)
}

function putFloat(output: ByteList, value: number): void {
  const start = output.extend(4)
  output.view.setFloat32(start, value, true)
}

function putDouble(output: ByteList, value: number): void {
  const start = output.extend(8)
  output.view.setFloat64(start, value, true)
}

function putByteArray(output: ByteList, value: string | Uint8Array): void {
  if (typeof value === 'string') return output.addText(value)
  output.addInt32(value.length)
  output.add(value)
}

/** Two's complement, with the highest byte first. Without a `width`, in as many bytes as it needs. */
function putUnits(output: ByteList, units: number | bigint, width: number | undefined): void {
  const size = width ?? ((units < 0 ? ~BigInt(units) : units).toString(2).length >> 3) + 1
  if (width === undefined) output.addInt32(size)
  const start = output.extend(size)
  const { bytes } = output
  let offset = start + size
  let big = units
  // Once the rest is small enough, it goes on as a number, which is far faster.
  for (; offset > start && !Number.isSafeInteger(Number(big)); big = BigInt(big) >> 8n)
    bytes[--offset] = Number(BigInt(big) & 255n)
  for (let rest = Number(big); offset > start; rest = Math.floor(rest / 256)) bytes[--offset] = rest
}
