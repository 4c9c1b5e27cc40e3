import type { KeyfoldError } from '@keyfold/core'
import { option, words, type Fields } from '@keyfold/core/internal'
import { internalized } from '../bytes/interner.js'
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
import { whyMisquoted, whyMisshapen } from './bad-rows.js'
import type { Dialect } from './dialect.js'
import { OddRows } from './odd-rows.js'
import { RecordBuilder } from './records.js'
import type { RowWarnings } from './row-warnings.js'
import { createScanner } from './scan/create-scanner.js'
import { countLineEnds, nextLineStart } from './scan/line-ends.js'
import { INCOMPLETE, type Scanner } from './scan/scanner.js'
import { joinsRows } from './scan/stray-quotes.js'
import { remarkText, type Remark } from './survey/remarks.js'

/** An unfinished row longer than this is scanned again only when the text has doubled. */
const LONG_ROW = 64 * 1024

/**
 * Reads the rows below the header, in a dialect that is known. How a row is read depends on that
 * row alone, so a parser that starts in the middle of a file gives what one pass would.
 */
export class RowParser implements Parser {
  line: number
  private text = ''
  private position = 0
  private retryAt = 0
  /** Set while the rest of an oversized line is passed over. */
  private isSkipping = false

  /** Where each record of the last batch starts. */
  private readonly rowStarts: number[] = []
  private readonly warnings: RowWarnings
  private wholeLeft = WHOLE_RECORDS
  private readonly scanner: Scanner
  private readonly oddRows: OddRows
  private readonly builder: RecordBuilder

  private readonly dialect: Dialect
  private readonly settings: ParserSettings

  constructor(
    dialect: Dialect,
    settings: ParserSettings,
    warnings: RowWarnings,
    firstLine: number,
  ) {
    this.warnings = warnings
    this.dialect = dialect
    this.settings = settings
    this.line = firstLine
    this.scanner = createScanner(dialect)
    this.oddRows = new OddRows(this.scanner, dialect)
    this.builder = new RecordBuilder(this.scanner, dialect, settings, warnings)
  }

  /** Whether it has given the first records, which are built whole, and holds no part of a row. */
  get isIdle(): boolean {
    return this.wholeLeft === 0 && this.position === this.text.length && !this.isSkipping
  }

  *parse(chunk: string, isLast: boolean): Generator<Batch> {
    this.text = this.text.slice(this.position) + chunk
    this.position = 0
    if (this.text.length < this.retryAt && !isLast) return
    this.scanner.load(this.text)

    const isDamaged = this.text.includes(UNDECODABLE)
    const whole = this.settings.needed && ((index: number) => this.readAgain(index, isLast))
    for (;;) {
      if (this.isSkipping && !this.skipLine(this.position, isLast)) break
      const batch = { ...emptyBatch(), texts: this.settings.spelt && [] }
      const bad = this.readRows(batch, isLast, isDamaged)
      yield { ...batch, bad, whole }
      if (bad === undefined) break
    }
    const left = this.text.length - this.position
    this.retryAt = left > LONG_ROW ? Math.min(2 * left, this.settings.maxRecordSize + 1) : 0
  }

  /** Reads rows until the text runs out, or until a bad one, which it returns. */
  private readRows(batch: Batch, isLast: boolean, isDamaged: boolean): KeyfoldError | undefined {
    const { scanner, text, dialect, oddRows } = this
    const width = dialect.names.length
    const hasPattern = dialect.pattern !== undefined
    const { maxRecordSize } = this.settings
    while (this.position < text.length) {
      const { position: start, line } = this
      this.warnings.turnTo(line)
      const next = this.scanRow(start, isLast)
      if (next === INCOMPLETE && text.length - start <= maxRecordSize) return undefined
      if (next < 0) return this.refuseUnfinished(next === INCOMPLETE, isLast)
      this.position = next
      this.line += scanner.innerLines + 1
      if (next - start > maxRecordSize)
        return oversized(maxRecordSize, line, text.slice(start, next))
      if (scanner.isBlank()) continue
      if (isDamaged && this.rowText(start).includes(UNDECODABLE))
        return undecodableLine(line, this.rowText(start))
      if (scanner.count !== width || hasPattern) {
        const reason = whyMisshapen(scanner, dialect)
        if (reason !== undefined) return badLine(reason, line, this.rowText(start))
      }
      if (oddRows.mayBeOdd() && !this.isRecord()) continue
      this.rowStarts[batch.records.length] = start
      batch.records.push(this.wholeLeft > 0 ? this.buildEarly() : this.builder.build())
      batch.lines.push(line)
      batch.texts?.push(this.builder.spellings)
    }
    return undefined
  }

  /**
   * Builds one of the first records. A step keeps most of its keys from these, so their texts are made
   * the same strings that the fast reader gives later, which then compare by identity.
   */
  private buildEarly(): unknown {
    this.wholeLeft--
    const record = this.builder.buildWhole() as Fields
    for (const [name, value] of Object.entries(record)) {
      if (typeof value === 'string') record[name] = internalized(value)
    }
    return record
  }

  /** Scans a row, and again without quoting if the dialect allows that and its quotes are stray. */
  private scanRow(start: number, isLast: boolean): number {
    const { scanner, text, dialect } = this
    const next = scanner.scan(start, isLast)
    if (next >= 0 && scanner.innerLines === 0) return next
    if (next === INCOMPLETE && text.length - start <= this.settings.maxRecordSize) return next
    const isLenient = dialect.isLenient === true
    if (next >= 0) {
      if (!joinsRows(text.slice(start, next), dialect, dialect.types.length)) return next
      this.warnOfJoinedRows(isLenient)
    }
    return isLenient ? scanner.scan(start, isLast, false) : next
  }

  private warnOfJoinedRows(isLenient: boolean): void {
    const asQuotes = option('quote', this.dialect.quote)
    const asText = option('quote', 'none')
    this.warnings.once('stray-quote', () =>
      isLenient
        ? words`a quote here would join several rows into one cell, and is read as text; confirm that with ${asText}, or give ${asQuotes}`
        : words`a quote here joins lines that look like rows into one cell; give ${asText} if it is a stray one, or ${asQuotes} if it is not`,
    )
  }

  /** Says what is odd about the row just scanned. Only a repeat of the header is no record. */
  private isRecord(): boolean {
    const { scanner, dialect, oddRows } = this
    if (oddRows.isHeaderAgain()) {
      this.warnings.once(
        'header-again',
        () => 'the header comes again here; such lines are passed over',
      )
      return false
    }
    const remark = oddRows.remark()
    if (remark !== undefined || scanner.count < dialect.names.length) this.warnOfRow(remark)
    return true
  }

  private warnOfRow(remark: Remark | undefined): void {
    if (remark !== undefined) {
      this.warnings.once(remark === 'comment' ? remark : 'footer', () => remarkText(remark))
      this.warnings.isQuiet = true
      return
    }
    const cells = `${this.scanner.count} of ${this.dialect.names.length} cells`
    this.warnings.once(
      'short-row',
      () => `the row has ${cells}; those that rows lack are read as empty`,
    )
  }

  private readAgain(index: number, isLast: boolean): unknown {
    const start = this.rowStarts[index]!
    this.warnings.isQuiet = true
    this.scanRow(start, isLast)
    return this.builder.buildWhole()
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
    const rowText = this.rowText(start)
    return badLine(whyMisquoted(rowText, isUnclosed, this.dialect), line, rowText)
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
    const { text } = this
    let last = this.position
    if (last > start && text[last - 1] === '\n') last--
    if (last > start && text[last - 1] === '\r') last--
    return text.slice(start, last)
  }
}
