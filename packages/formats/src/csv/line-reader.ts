import type { Spellings } from '../parser.js'
import type { Dialect } from './dialect.js'
import { RecordBuilder } from './records.js'
import { RowWarnings } from './row-warnings.js'
import { ByteScanner } from './scan/byte-scanner.js'
import { QUOTED } from './scan/scanned-row.js'

/** Reads single lines again, that a reader has handed over for copying. */
export class LineReader {
  private readonly scanner: ByteScanner
  private builder: RecordBuilder | undefined
  private readonly delimiter: number
  private readonly quote: number | undefined

  constructor(private readonly dialect: Dialect) {
    this.scanner = new ByteScanner(dialect)
    this.delimiter = dialect.delimiter.charCodeAt(0)
    this.quote = dialect.quote?.charCodeAt(0)
  }

  /** What the reader would have given in place of the line. */
  values(line: string): { record: unknown; spellings: Spellings | undefined } {
    this.builder ??= builderFor(this.scanner, this.dialect)
    this.scan(line)
    return { record: this.builder.buildWhole(), spellings: this.builder.spellings }
  }

  /** How the number in a column is spelt, with a decimal point. */
  numberText(line: string, column: number): string {
    const { delimiter, quote } = this
    let start = 0
    // As long as no quote is met, counting delimiters is much faster than scanning.
    for (let at = 0, passed = 0; ; at++) {
      const code = line.charCodeAt(at)
      if (code === quote) break
      if (code !== delimiter && code !== 10 && code !== 13) continue
      if (passed++ === column) return withPoint(line.slice(start, at))
      start = at + 1
    }
    this.scan(line)
    return withPoint(this.scanner.cell(column))
  }

  /** The line's cells, each with a delimiter after it, so that another line can follow as more cells. */
  asPrefix(line: string): string {
    const last = this.dialect.names.length - 1
    this.scan(line)
    const { codes, ends, forms } = this.scanner
    const end = ends[last]! + ((forms[last]! & QUOTED) === 0 ? 0 : 1)
    codes[end] = this.delimiter
    return codes.toString('latin1', 0, end + 1)
  }

  private scan(line: string): void {
    this.scanner.load(line)
    this.scanner.scan()
  }
}

function builderFor(scanner: ByteScanner, dialect: Dialect): RecordBuilder {
  // The lines have had their warnings, and are within the limits.
  const warn = (): void => {}
  const spelt = dialect.names.filter((_, index) => dialect.types[index] !== 'text')
  const settings = { warn, spelt, maxRecordSize: Infinity, maxDepth: Infinity }
  return new RecordBuilder(scanner, dialect, settings, new RowWarnings(warn))
}

function withPoint(number: string): string {
  return number.includes(',') ? number.replace(',', '.') : number
}
