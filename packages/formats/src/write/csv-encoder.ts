import { describe } from '@keyfold/core/internal'
import type { Warn } from '../parser.js'
import { cellsOf, cellText, ColumnSet } from './cells.js'
import type { Encoder } from './encoder.js'
import { Spool } from './spool.js'

export interface CsvStyle {
  readonly delimiter: ',' | '\t'
  readonly escapeFormulas: boolean
}

/** What a spreadsheet would run: text that starts like a formula, and is not just a number. */
const FORMULA = /^(?:[\t\r]|\s*[=@]|\s*[+-](?!(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$).)/s

/** Writes the given columns at once. Other fields are left out, with a warning. */
export function encodeColumns(style: CsvStyle, columns: readonly string[], warn: Warn): Encoder {
  const places = new Map(columns.map((name, index) => [name, index]))
  const toLine = lineWriter(style, columns.length)
  const unwritten = [headerLine(style, columns)]
  const encodeRow = (row: unknown): string => {
    const texts = columns.map(() => '')
    for (const [name, value] of cellsOf(row)) {
      const place = places.get(name)
      if (place !== undefined) texts[place] = guarded(style, value)
      else
        warn({
          topic: 'columns',
          text: `fields that --columns does not list, such as ${describe(name)}, are left out`,
        })
    }
    return toLine(texts)
  }
  return {
    encode: (rows) => (unwritten.pop() ?? '') + rows.map(encodeRow).join(''),
    finish: () => unwritten,
  }
}

/** Writes every column. The last row may bring a new one, so rows wait in a spool until the end. */
export function encodeAllColumns(style: CsvStyle): Encoder {
  const columns = new ColumnSet()
  const spool = new Spool()
  const encodeRow = (row: unknown): string[] => {
    const cells = cellsOf(row)
    const texts: string[] = []
    columns
      .add(cells)
      .forEach((number, index) => (texts[number] = guarded(style, cells[index]![1])))
    return texts
  }
  return {
    encode: (rows) => spool.add(JSON.stringify(rows.map(encodeRow))).then(() => ''),
    async *finish() {
      const order = columns.order()
      if (order.length === 0) return
      const toLine = lineWriter(style, order.length)
      yield headerLine(
        style,
        order.map((number) => columns.names[number]!),
      )
      for await (const block of spool.blocks()) {
        const rows = JSON.parse(block) as (string | null)[][]
        yield rows.map((texts) => toLine(order.map((number) => texts[number] ?? ''))).join('')
      }
    },
    close: () => spool.close(),
  }
}

function guarded({ escapeFormulas }: CsvStyle, value: unknown): string {
  const text = cellText(value)
  return escapeFormulas && typeof value !== 'number' && FORMULA.test(text) ? `'${text}` : text
}

function headerLine(style: CsvStyle, names: readonly string[]): string {
  return lineWriter(style, 1)(names.map((name) => guarded(style, name)))
}

/** In a header or a lone column, a reader could take any of the usual marks for the delimiter. */
function lineWriter({ delimiter }: CsvStyle, width: number): (texts: readonly string[]) => string {
  const needsQuotes = new RegExp(`["\\r\\n${width === 1 ? ',;|\\t' : delimiter}]|^\\s|\\s$`)
  const quote = (text: string): string =>
    needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  return (texts) => {
    const line = texts.map(quote).join(delimiter)
    // A row of empty cells would be passed over as blank.
    return line.length < texts.length ? `""${line}\n` : `${line}\n`
  }
}
