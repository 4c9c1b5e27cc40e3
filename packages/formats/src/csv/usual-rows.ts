import { emptyBatch, type Batch, type ParserSettings } from '../parser.js'
import { detach } from '../slices.js'
import { compileRows, type ReadRows } from './compile-rows.js'
import type { Dialect } from './dialect.js'
import { OddRows } from './odd-rows.js'
import { RecordBuilder } from './records.js'
import type { RowWarnings } from './row-warnings.js'
import { ByteScanner } from './scan/byte-scanner.js'
import { joinsRows } from './scan/stray-quotes.js'

/**
 * The fast way to read a table. It works on bytes, and decodes only the cells that are wanted. It
 * stops at any row that may be a reject or need a warning, which is for the `RowParser` to judge.
 */
export class UsualRows {
  /** Where the row at which it stopped starts, and on which line. */
  position = 0
  line = 0
  /** Where each record of the last batch starts. */
  private readonly rowStarts: number[] = []
  private readonly scanner: ByteScanner
  private readonly oddRows: OddRows
  private readonly builder: RecordBuilder
  private readonly compiled: () => ReadRows | undefined
  private readonly dialect: Dialect
  private readonly settings: ParserSettings
  private readonly warnings: RowWarnings

  constructor(dialect: Dialect, settings: ParserSettings, warnings: RowWarnings) {
    this.dialect = dialect
    this.settings = settings
    this.warnings = warnings
    this.scanner = new ByteScanner(dialect)
    this.oddRows = new OddRows(this.scanner, dialect)
    this.builder = new RecordBuilder(this.scanner, dialect, settings, warnings)
    this.compiled = this.compile()
  }

  load(lines: Buffer): void {
    this.scanner.load(lines)
  }

  /** The records from this position on, as far as their rows are ordinary. */
  read(from: number, firstLine: number): Batch {
    const { scanner, rowStarts } = this
    const readRows = this.compiled()
    const { needed, spelt, copying } = this.settings
    const whole = (needed ?? copying) && this.readAgain
    const batch = { ...emptyBatch(), texts: (spelt ?? copying) && [], whole }
    this.line = firstLine
    scanner.moveTo(from)
    // Where the generated loop stops at row after row, it is tried only now and then.
    for (let misses = 0; ; misses++) {
      if (readRows !== undefined && (misses < 8 || misses % 64 === 0)) {
        const { line } = this
        this.line = readRows(batch, rowStarts, line)
        if (this.line > line) misses = 0
      }
      this.position = scanner.position
      if (this.position === scanner.chunk.length || !this.readRow(batch)) return batch
    }
  }

  /** Adds the next row's record, if the row is an ordinary one. */
  private readRow({ records, lines, texts }: Batch): boolean {
    const { scanner, builder, position: start } = this
    if (!scanner.scan() || !this.isOrdinary(start)) return false
    this.warnings.turnTo(this.line)
    this.rowStarts[records.length] = start
    lines.push(this.line)
    this.line += scanner.innerLines + 1
    const partial = this.settings.copying && builder.buildBesideLine()
    records.push(partial ?? builder.build())
    texts?.push(partial === undefined ? builder.spellings : this.lineOf(start, scanner.position))
    return true
  }

  private compile(): () => ReadRows | undefined {
    const { scanner, oddRows, warnings, builder } = this
    const { names, spareNames } = this.dialect
    const { maxRecordSize, copying, spelt } = this.settings
    const spellingsOf = (record: unknown): unknown => {
      builder.withSpellings(record)
      return builder.spellings
    }
    return compileRows({
      scanner,
      oddRows,
      warnings,
      cellCount: names.length + spareNames.length,
      width: names.length,
      longest: maxRecordSize,
      fields: builder.usualFields,
      mustBeShort: copying ? builder.numbers : [],
      isRecord: () => this.isRecord(),
      textFor: copying ? (_, start, end) => this.lineOf(start, end) : spelt && spellingsOf,
    })
  }

  private isOrdinary(start: number): boolean {
    const { scanner, dialect } = this
    const { count, position: end } = scanner
    const width = dialect.names.length
    if (count !== width && (count < width || !scanner.isEmptyFrom(width))) return false
    if (end - start > this.settings.maxRecordSize || !this.isRecord()) return false
    return (
      scanner.innerLines === 0 ||
      !joinsRows(scanner.chunk.text(start, end), dialect, dialect.types.length)
    )
  }

  private isRecord(): boolean {
    const { oddRows } = this
    if (this.scanner.isEmpty()) return false
    return !oddRows.mayBeOdd() || (!oddRows.isHeaderAgain() && oddRows.remark() === undefined)
  }

  private lineOf(start: number, end: number): string {
    const line = this.scanner.chunk.raw(start, end)
    return this.settings.copying!.isDetached ? detach(line) : line
  }

  private readonly readAgain = (index: number): unknown => {
    this.warnings.isQuiet = true
    this.scanner.moveTo(this.rowStarts[index]!)
    this.scanner.scan()
    return this.builder.buildWhole()
  }
}
