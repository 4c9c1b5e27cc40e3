import type { KeyfoldError } from '@keyfold/core'
import { compileBuilder, describe } from '@keyfold/core/internal'
import {
  badLine,
  emptyBatch,
  oversized,
  UNDECODABLE,
  undecodableLine,
  WHOLE_RECORDS,
  type Batch,
  type Parser,
  type ParserSettings,
} from '../parser.js'
import { detach, readShortDecimal } from '../slices.js'
import type { Dialect } from './dialect.js'
import { Interner } from './interner.js'
import { parseNumber, type Spelling } from './numbers.js'
import { countLineEnds, INCOMPLETE, nextLineStart, RowScanner } from './scanner.js'

/** Which columns go into a record, and how it is built. */
interface Projection {
  readonly columns: readonly number[]
  readonly build: (values: readonly unknown[]) => unknown
  readonly values: unknown[]
}

/** An unfinished row longer than this is scanned again only when the text has doubled. */
const LONG_ROW = 64 * 1024

/** Each column that is interned has a table of 32 KB. */
const MOST_INTERNED = 64

/** Reads the rows below the header, in a dialect that is known. */
export class RowParser implements Parser {
  line: number
  private text = ''
  private position = 0
  private retryAt = 0
  /** Set while the rest of an oversized line is passed over. */
  private isSkipping = false
  private wholeLeft = WHOLE_RECORDS
  private readonly scanner: RowScanner
  private readonly whole: Projection
  private readonly needed: Projection
  private readonly dialect: Dialect
  private readonly settings: ParserSettings
  private readonly interners: Interner[] = []
  private readonly warnedColumns = new Set<number>()

  constructor(dialect: Dialect, settings: ParserSettings, firstLine: number) {
    this.dialect = dialect
    this.settings = settings
    this.line = firstLine
    this.scanner = new RowScanner(dialect.delimiter)
    const wanted = new Set(settings.needed?.map(([name]) => name))
    this.whole = project(dialect.names, () => true)
    this.needed =
      settings.needed === undefined
        ? this.whole
        : project(dialect.names, (name) => wanted.has(name))
  }

  *parse(chunk: string, isLast: boolean): Generator<Batch> {
    this.text = this.text.slice(this.position) + chunk
    this.position = 0
    if (this.text.length < this.retryAt && !isLast) return
    this.scanner.load(this.text)
    const isDamaged = this.text.includes(UNDECODABLE)
    for (;;) {
      if (this.isSkipping && !this.skipLine(this.position, isLast)) break
      const batch = emptyBatch()
      const bad = this.readRows(batch, isLast, isDamaged)
      yield { ...batch, bad }
      if (bad === undefined) break
    }
    const left = this.text.length - this.position
    this.retryAt = left > LONG_ROW ? Math.min(2 * left, this.settings.maxRecordSize + 1) : 0
  }

  /** Reads rows until the text runs out, or until a bad one, which it returns. */
  private readRows(batch: Batch, isLast: boolean, isDamaged: boolean): KeyfoldError | undefined {
    const { scanner, text } = this
    const width = this.dialect.names.length
    const { maxRecordSize } = this.settings
    while (this.position < text.length) {
      const { position: start, line } = this
      let next = scanner.scan(start, isLast)
      if (next === INCOMPLETE && text.length - start <= maxRecordSize) return undefined
      // Most TSV has no quoting: there, a quote that makes no sense is just a character.
      if (next < 0 && this.dialect.delimiter === '\t') {
        next = scanner.scan(start, isLast, false)
        if (next === INCOMPLETE && text.length - start <= maxRecordSize) return undefined
      }
      if (next < 0) return this.refuseUnfinished(next === INCOMPLETE, isLast)
      this.position = next
      this.line += scanner.innerLines + 1
      if (next - start > maxRecordSize)
        return oversized(maxRecordSize, line, text.slice(start, next))
      if (isDamaged && this.rowText(start).includes(UNDECODABLE))
        return undecodableLine(line, this.rowText(start))
      if (scanner.isBlank()) continue
      if (scanner.count > width && !scanner.isEmptyFrom(width)) {
        const reason = `the row has ${scanner.count} cells, and the header ${width}; quote cells that hold ${describe(this.dialect.delimiter)}, or give --delimiter or --skip-lines`
        return badLine(reason, line, this.rowText(start))
      }
      if (scanner.count < width)
        this.warnOnce(
          -1,
          line,
          `the row has ${scanner.count} of ${width} cells; those that rows lack are read as empty`,
        )
      batch.records.push(this.toRecord(line))
      batch.lines.push(line)
    }
    return undefined
  }

  /** Gives up on the row as far as the line on which its quote opened, and goes on from there. */
  private refuseUnfinished(isOversized: boolean, isLast: boolean): KeyfoldError | undefined {
    const { text, position: start, line } = this
    const { openQuote, isUnclosed } = this.scanner
    const { maxRecordSize } = this.settings
    const from = Math.max(start, openQuote)
    const isTooLong = isOversized || text.length - start > maxRecordSize
    if (!isTooLong && nextLineStart(text, from, isLast) < 0) return undefined
    this.line += countLineEnds(text, start, from)
    this.skipLine(from, isLast)
    if (isOversized)
      return oversized(
        maxRecordSize,
        line,
        this.rowText(start),
        openQuote < 0 ? '' : ', as a quote is not closed',
      )
    const reason = isUnclosed
      ? 'a quote is not closed'
      : 'text follows a closing quote; a quote inside a quoted cell is written twice'
    return badLine(reason, line, this.rowText(start))
  }

  /** Moves past the end of the line, if that has come. */
  private skipLine(from: number, isLast: boolean): boolean {
    const next = nextLineStart(this.text, from, isLast)
    this.isSkipping = next < 0
    // The last character stays, as it may be the first half of a CRLF.
    this.position = next < 0 ? Math.max(from, this.text.length - 1) : next
    if (next >= 0) this.line++
    return next >= 0
  }

  private rowText(start: number): string {
    return this.text.slice(start, this.position).replace(/\r?\n?$/, '')
  }

  private toRecord(line: number): unknown {
    const { columns, build, values } =
      this.wholeLeft > 0 && this.wholeLeft-- > 0 ? this.whole : this.needed
    for (let index = 0; index < columns.length; index++)
      values[index] = this.valueOf(columns[index]!, line)
    return build(values)
  }

  private valueOf(column: number, line: number): unknown {
    const { scanner, text } = this
    const { types, isPadded } = this.dialect
    const start = scanner.starts[column]!
    const end = scanner.ends[column]!
    if (column >= scanner.count || start === end) return types === undefined ? '' : null
    const type = types === undefined ? 'text' : types[column]!
    if (type !== 'text' && type !== ',') {
      const number = readShortDecimal(text, start, end)
      if (!Number.isNaN(number)) return number
    }
    if (type === 'text' && column < MOST_INTERNED && !isPadded && !scanner.isQuoted[column]) {
      return (this.interners[column] ??= new Interner()).slice(text, scanner.codes, start, end)
    }
    let cell = scanner.cell(column)
    if (isPadded && !scanner.isQuoted[column]) cell = cell.trim()
    if (type !== 'text') return this.toNumber(cell, type, column, line)
    return cell === '' && types !== undefined ? null : detach(cell)
  }

  private toNumber(cell: string, spelling: Spelling, column: number, line: number): unknown {
    if (cell.trim() === '') return null
    const number = parseNumber(cell, spelling)
    if (number !== undefined) return number
    const name = describe(this.dialect.names[column])
    this.warnOnce(
      column,
      line,
      `the column ${name} is read as numbers, but ${describe(cell)} does not fit; such cells stay text (--no-infer keeps all as text)`,
    )
    return detach(cell)
  }

  private warnOnce(column: number, line: number, text: string): void {
    if (this.warnedColumns.has(column)) return
    this.warnedColumns.add(column)
    this.settings.warn({ topic: `cells ${column}`, line, text })
  }
}

function project(names: readonly string[], isWanted: (name: string) => boolean): Projection {
  const columns = names.flatMap((name, index) => (isWanted(name) ? [index] : []))
  return { columns, build: compileBuilder(columns.map((index) => names[index]!)), values: [] }
}
