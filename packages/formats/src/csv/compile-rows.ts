import { compileBuilder, isIntegerLike, property } from '@keyfold/core/internal'
import { Interner } from '../bytes/interner.js'
import type { Batch } from '../parser.js'
import type { CellReader } from './cells.js'
import type { OddRows } from './odd-rows.js'
import type { Field } from './records.js'
import type { RowWarnings } from './row-warnings.js'
import { WIDEST_UNROLLED, type ByteScanner } from './scan/byte-scanner.js'
import { ESCAPED } from './scan/scanned-row.js'
import { POWERS_OF_TEN, shortDecimalSource } from './types/short-decimal.js'

/** Adds records to a batch from the scanner's position on, as far as it can. Returns the line that it has reached. */
export type ReadRows = (batch: Batch, rowStarts: number[], firstLine: number) => number

/** What the generated code is made for. */
export interface RowsTemplate {
  readonly scanner: ByteScanner
  readonly oddRows: OddRows
  readonly warnings: RowWarnings
  /** How many cells a row has, including the empty ones after a trailing delimiter. */
  readonly cellCount: number
  /** How many of those cells have a name. The others must be empty. */
  readonly width: number
  /** The most bytes that a row may have. */
  readonly longest: number
  readonly fields: readonly Field[]
  /** The loop stops at a row that has anything but a short number, or nothing, in one of these columns. */
  readonly mustBeShort: readonly CellReader[]
  /** The full check of the row just scanned, for one that may be empty or odd. */
  readonly isRecord: () => boolean
  /** What goes beside a record, given where its row starts and ends. */
  readonly textFor: ((record: unknown, start: number, end: number) => unknown) | undefined
}

/** The texts of only so many columns are interned, since each has a table that may grow large. */
const MOST_INTERNED = 12

/** Each number brings two loops. With many more, V8 takes longer to optimise the code than that saves. */
const MOST_NUMBERS = 12

/**
 * The loop of `UsualRows`, unrolled for one table, which takes less than half the time. It reads short
 * numbers and plain text itself, and asks the column's reader about any other cell.
 */
export function compileRows(template: RowsTemplate): () => ReadRows | undefined {
  const { scanner, oddRows, cellCount, width, longest, fields, mustBeShort, textFor } = template
  if (cellCount > WIDEST_UNROLLED) return () => undefined
  const wanted = fields.flatMap(({ reader }) => reader ?? [])
  const readers = [...new Set([...wanted, ...mustBeShort])].sort((a, b) => a.index - b.index)
  if (readers.filter(({ mark }) => mark !== 0).length > MOST_NUMBERS) return () => undefined
  const interned = wanted.filter(({ isPlainText }) => isPlainText).slice(0, MOST_INTERNED)
  const names = fields.map(({ name }) => name)
  const scope: Record<string, unknown> = { ...template, POWERS_OF_TEN }
  for (const reader of readers) scope[`reader${reader.index}`] = reader
  for (const { index } of interned) scope[`interner${index}`] = new Interner()

  const cells = readers.map((reader) =>
    reader.mark === 0
      ? textSource(reader, interned.includes(reader))
      : numberSource(reader, wanted.includes(reader), mustBeShort.includes(reader)),
  )
  const values = fields.map(({ reader }) =>
    reader === undefined ? 'null' : `value${reader.index}`,
  )
  // Only a builder keeps a name such as `2024` in its position.
  if (names.some(isIntegerLike)) scope.build = compileBuilder(names)
  const members = names.map((name, place) => `${property(name)}: ${values[place]}`)
  const record = 'build' in scope ? `build([${values.join()}])` : `{ ${members.join()} }`
  const source = `({ records, lines, texts }, rowStarts, line) => {
    const { length } = chunk
    let at = scanner.position, next = scanner.next, rowStart = at, firstMark = next
    for (; at < length; rowStart = at, firstMark = next) {
      ${scanner.rowSource(cellCount, 'break')}
      if (scanner.innerLines > 0 || at - rowStart > ${longest}) break
      ${cellCount > width ? `if (!scanner.isEmptyFrom(${width})) break` : ''}
      if ((${oddRows.mayBeOddSource()}) && !isRecord()) break
      warnings.turnTo(line)
      ${cells.join('\n')}
      const record = ${record}
      rowStarts[records.length] = rowStart
      records.push(record)
      lines.push(line++)
      ${textFor === undefined ? '' : 'texts.push(textFor(record, rowStart, at))'}
    }
    scanner.position = rowStart
    scanner.next = firstMark
    return line
  }`
  return scanner.compile<ReadRows>(source, scope)
}

function textSource({ index, empty, isPlainText }: CellReader, isInterned: boolean): string {
  const plainly = `reader${index}.read()`
  if (!isPlainText) return `const value${index} = ${plainly}`
  const stretch = `start${index}, end${index}`
  const text = isInterned
    ? `interner${index}.text(chunk, ${stretch}, view)`
    : `chunk.text(${stretch})`
  return `const value${index} = start${index} === end${index} ? ${JSON.stringify(empty)}
    : form${index} < ${ESCAPED} ? ${text} : ${plainly}`
}

function numberSource(reader: CellReader, isWanted: boolean, mustBeShort: boolean): string {
  const { index, mark, isWatched } = reader
  const isClear = isWatched ? `isShort && !reader${index}.mayMislead(decimals)` : 'isShort'
  return `let value${index} = null
    if (start${index} !== end${index}) {
      ${shortDecimalSource(`start${index}`, `end${index}`, mark, isWanted)}
      ${mustBeShort ? 'if (!isShort) break' : ''}
      ${isWanted ? `value${index} = ${isClear} ? number : reader${index}.read()` : ''}
    }`
}
