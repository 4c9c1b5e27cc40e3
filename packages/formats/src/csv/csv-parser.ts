import type { Batch, Parser, ParserSettings } from '../parser.js'
import { detectDialect, skipLines, type CsvSettings, type Dialect } from './dialect.js'
import { RowParser } from './rows.js'
import { SAMPLE_LENGTH, SAMPLE_LINES } from './sample.js'
import { countLineEnds } from './scanner.js'

/** Without types to infer, only the header is in question, and a live source need not wait long. */
const HEADER_SAMPLE_LINES = 20

/** Reads a CSV or TSV file from its start: gathers a sample, learns the dialect, then reads rows. */
export class CsvParser implements Parser {
  /** Known once the sample is in. */
  dialect: Dialect | undefined
  private rows: RowParser | undefined
  private head = ''
  private lineEnds = 0
  private readonly csv: CsvSettings
  private readonly settings: ParserSettings

  constructor(csv: CsvSettings, settings: ParserSettings) {
    this.csv = csv
    this.settings = settings
  }

  get line(): number {
    return this.rows?.line ?? 1
  }

  parse(text: string, isLast: boolean): Iterable<Batch> {
    if (this.rows !== undefined) return this.rows.parse(text, isLast)
    const isInsideCrlf = text.startsWith('\n') && this.head.endsWith('\r')
    this.lineEnds += countLineEnds(text, isInsideCrlf ? 1 : 0, text.length)
    this.head += text
    const wanted = (this.csv.infer ? SAMPLE_LINES : HEADER_SAMPLE_LINES) + (this.csv.skipLines ?? 0)
    // A very wide header may take more than the sample's usual length.
    const isFull = this.lineEnds > wanted || (this.head.length > SAMPLE_LENGTH && this.lineEnds > 2)
    if (!isLast && !isFull && this.head.length <= this.settings.maxRecordSize + SAMPLE_LENGTH)
      return []

    const { head } = this
    const length = Math.max(skipLines(head, 2), Math.min(SAMPLE_LENGTH, skipLines(head, wanted)))
    this.dialect = detectDialect(
      head.slice(0, length),
      isLast && length >= head.length,
      this.csv,
      this.settings.warn,
    )
    if (this.dialect === undefined) return []
    const { headerLines } = this.dialect
    this.rows = new RowParser(this.dialect, this.settings, headerLines + 1)
    this.head = ''
    return this.rows.parse(head.slice(skipLines(head, headerLines)), isLast)
  }
}
