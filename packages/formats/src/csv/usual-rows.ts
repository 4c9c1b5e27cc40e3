import type { Batch, ParserSettings, RowText } from '../parser.js'
import { detach } from '../slices.js'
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
  }

  load(lines: Buffer): void {
    this.scanner.load(lines)
  }

  /** The records from this position on, as far as their rows are ordinary. */
  read(from: number, firstLine: number): Batch {
    const { scanner, builder, rowStarts, warnings } = this
    const { needed, spelt, copying } = this.settings
    const { chunk } = scanner
    const records: unknown[] = []
    const lines: number[] = []
    const texts: RowText[] | undefined = (spelt ?? copying) && []
    let start = from
    let line = firstLine
    scanner.moveTo(from)
    for (
      ;
      start < chunk.length && scanner.scan() && this.isOrdinary(start);
      start = scanner.position
    ) {
      warnings.turnTo(line)
      rowStarts[records.length] = start
      lines.push(line)
      line += scanner.innerLines + 1
      const partial = copying && builder.buildBesideLine()
      records.push(partial ?? builder.build())
      texts?.push(partial === undefined ? builder.spellings : this.lineFrom(start))
    }
    this.position = start
    this.line = line
    return { records, lines, texts, whole: (needed ?? copying) && this.readAgain }
  }

  private isOrdinary(start: number): boolean {
    const { scanner, dialect, oddRows } = this
    const { count, position: end } = scanner
    const width = dialect.names.length
    if (count !== width && (count < width || !scanner.isEmptyFrom(width))) return false
    if (end - start > this.settings.maxRecordSize || scanner.isEmpty()) return false
    if (oddRows.mayBeOdd() && (oddRows.isHeaderAgain() || oddRows.remark() !== undefined))
      return false
    return (
      scanner.innerLines === 0 ||
      !joinsRows(scanner.chunk.text(start, end), dialect, dialect.types.length)
    )
  }

  private lineFrom(start: number): string {
    const line = this.scanner.chunk.raw(start, this.scanner.position)
    return this.settings.copying!.isDetached ? detach(line) : line
  }

  private readonly readAgain = (index: number): unknown => {
    this.warnings.isQuiet = true
    this.scanner.moveTo(this.rowStarts[index]!)
    this.scanner.scan()
    return this.builder.buildWhole()
  }
}
