/**
 * A batch of rows as it waits in the spool. A block loses nothing of its values, since their types
 * are not settled yet. Numbers and text already have the bytes that Parquet would give them.
 */
import { deserialize, serialize } from 'node:v8'
import type { DateKind } from '@keyfold/formats/plugin'
import { viewOf, type ByteList } from './byte-list.js'
import type { Column } from './columns.js'
import { checkText, isPlainDate, type Plain, type PlainDate } from './plain.js'

/** How a column is kept. The last three are dates of one kind, as whole milliseconds. */
const FORMS = ['numbers', 'text', 'serialized', 'day', 'wall-clock', 'instant'] as const

type Form = (typeof FORMS)[number]

/** One column of a block. */
export interface Vector {
  readonly form: Form
  /** For each row, whether it has a value. Absent if all have. */
  readonly presence: Uint8Array | undefined
  /** The values, without the missing ones. */
  readonly bytes: Buffer
  readonly count: number
}

export interface Block {
  readonly rows: number
  readonly vectors: ReadonlyMap<string, Vector>
}

/** Room for the four bytes of a text's length. */
const GAP = '    '

export function writeBlock(output: ByteList, rows: number, columns: readonly Column[]): void {
  output.addInt32(rows)
  for (const column of columns) {
    output.addText(column.name)
    output.addInt32(column.values.length)
    if (column.values.length < rows) output.add(column.presence)
    const head = output.extend(5)
    const form = writeValues(output, column)
    output.view.setUint8(head, FORMS.indexOf(form))
    output.view.setUint32(head + 1, output.length - head - 5, true)
  }
}

export function readBlock(block: Uint8Array): Block {
  const source = Buffer.from(block.buffer, block.byteOffset, block.length)
  let offset = 0
  const take = (count: number): Buffer => source.subarray(offset, (offset += count))
  const takeCount = (): number => source.readUInt32LE((offset += 4) - 4)
  const rows = takeCount()
  const vectors = new Map<string, Vector>()
  while (offset < source.length) {
    const name = take(takeCount()).toString()
    const count = takeCount()
    const presence = count < rows ? take(rows) : undefined
    const form = FORMS[source[offset++]!]!
    vectors.set(name, { form, presence, count, bytes: take(takeCount()) })
  }
  return { rows, vectors }
}

export function valuesOf({ form, bytes, count }: Vector): Plain[] {
  if (form === 'serialized') return deserialize(bytes) as Plain[]
  const view = viewOf(bytes)
  const values: Plain[] = []
  for (let offset = 0; values.length < count;) {
    if (form === 'text') {
      const start = offset + 4
      offset = start + view.getUint32(offset, true)
      values.push(bytes.toString(undefined, start, offset))
    } else {
      const number = view.getFloat64(8 * values.length, true)
      values.push(form === 'numbers' ? number : { time: number, kind: form, finer: '' })
    }
  }
  return values
}

function writeValues(output: ByteList, column: Column): Form {
  if (column.kind === 'numbers') writeNumbers(output, column.values)
  if (column.kind === 'text') writeTexts(output, column.values, column.name)
  if (column.kind !== 'other') return column.kind
  const kind = sharedDateKind(column.values)
  if (kind === undefined) {
    output.add(serialize(column.values))
    return 'serialized'
  }
  const times = (column.values as PlainDate[]).map(({ time }) => time)
  writeNumbers(output, times)
  return kind
}

function sharedDateKind(values: readonly Plain[]): DateKind | undefined {
  let shared: DateKind | undefined
  for (const value of values) {
    if (value === null || !isPlainDate(value) || value.finer !== '') return undefined
    shared ??= value.kind
    if (value.kind !== shared) return undefined
  }
  return shared
}

function writeNumbers(output: ByteList, numbers: readonly number[]): void {
  const start = output.extend(8 * numbers.length)
  const { view } = output
  for (let index = 0; index < numbers.length; index++)
    view.setFloat64(start + 8 * index, numbers[index]!, true)
}

/** Encoding all texts at once, with gaps for their lengths, is several times as fast as one by one. */
function writeTexts(output: ByteList, texts: readonly string[], name: string): void {
  const joined = texts.join(GAP)
  let start = output.length + GAP.length
  output.addText(joined)
  const { bytes, view } = output
  const isAscii = output.length - start === joined.length
  if (!isAscii) checkText(joined, [name])
  for (const text of texts) {
    const size = isAscii ? text.length : utf8Size(bytes, start, text.length)
    view.setInt32(start - GAP.length, size, true)
    start += size + GAP.length
  }
}

/** How many of the bytes from `start` spell so many UTF-16 code units. */
function utf8Size(bytes: Uint8Array, start: number, units: number): number {
  let end = start
  for (let left = units; left > 0;) {
    const first = bytes[end]!
    end += first < 0x80 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4
    left -= first < 0xf0 ? 1 : 2
  }
  return end - start
}
