import { KeyfoldError } from '@keyfold/core'
import { option, words } from '@keyfold/core/internal'
import { LineFeeder } from '../bytes/whole-lines.js'
import type { Batch, Parser, ParserSettings } from '../parser.js'
import type { Dialect } from './dialect.js'
import { RowWarnings } from './row-warnings.js'
import { RowParser } from './rows.js'
import { canScanBytes } from './scan/byte-scanner.js'
import { LF, nextLineStart, startOfLastLines } from './scan/line-ends.js'
import { UsualRows } from './usual-rows.js'

/** Which ends of its file a stretch of text has. */
export interface Ends {
  readonly isFirst: boolean
  readonly isLast: boolean
}

/** Takes text in chunks, and passes on a part of it. */
type Filter = (chunk: string, isLast: boolean) => string

const LONGEST_FOOTER = 64 * 1024 * 1024

/** To hand over between the two readers costs as much as the fast one saves on this many rows. */
const FEWEST_IN_A_ROW = 32

/** Reads rows in a dialect. Lines count from the first that it is given. */
export function createTableParser(dialect: Dialect, settings: ParserSettings, ends: Ends): Parser {
  const parser = new TableParser(dialect, settings, ends.isFirst ? dialect.headerLines : 0)
  if (!ends.isLast || dialect.skipFooter === 0) return parser
  const dropFooter = withoutLastLines(dialect.skipFooter)
  const feeder = new LineFeeder(parser)
  return {
    get line() {
      return parser.line
    },
    parse: (chunk, isLast) =>
      isLast ? parser.parse(dropFooter(chunk, true), true) : feeder.text(dropFooter(chunk, false)),
  }
}

/** Gives ordinary rows to the fast reader, and all others to the plain one. */
class TableParser implements Parser {
  readonly parseLines: Parser['parseLines']
  private readonly plain: RowParser
  /** Made when it is first needed, so that a small file compiles nothing for it. */
  private usual: UsualRows | undefined
  /** The plain reader's next turn lasts to the end of the line that is this many bytes ahead. */
  private turn = 0
  private readonly dropHeader: Filter

  constructor(dialect: Dialect, settings: ParserSettings, headerLines: number) {
    const warnings = new RowWarnings(settings.warn)
    const openUsual = (): UsualRows => (this.usual ??= new UsualRows(dialect, settings, warnings))
    this.plain = new RowParser(dialect, settings, warnings, headerLines + 1)
    this.dropHeader = withoutFirstLines(headerLines)
    this.parseLines = canScanBytes(dialect) ? (lines) => this.inTurns(lines, openUsual) : undefined
  }

  get line(): number {
    return this.plain.line
  }

  parse(chunk: string, isLast: boolean): Iterable<Batch> {
    return this.plain.parse(this.dropHeader(chunk, isLast), isLast)
  }

  private *inTurns(lines: Buffer, openUsual: () => UsualRows): Generator<Batch> {
    const { plain } = this
    let usual: UsualRows | undefined
    for (let start = 0; start < lines.length;) {
      if (plain.isIdle) {
        if (usual === undefined) {
          usual = openUsual()
          usual.load(lines)
        }
        const batch = usual.read(start, plain.line)
        start = usual.position
        plain.line = usual.line
        if (batch.records.length >= FEWEST_IN_A_ROW) this.turn = 0
        yield batch
        if (start === lines.length) return
      }
      const end = lines.indexOf(LF, start + this.turn) + 1 || lines.length
      this.turn = Math.min(2 * this.turn + 32, lines.length)
      yield* this.parse(lines.toString('utf8', start, end), false)
      start = end
    }
  }
}

function withoutFirstLines(count: number): Filter {
  let linesLeft = count
  let lastCharacter = ''
  return (chunk, isLast) => {
    if (linesLeft === 0) return chunk
    const text = lastCharacter + chunk
    let position = 0
    for (; linesLeft > 0 && position < text.length; linesLeft--) {
      position = nextLineStart(text, position, isLast)
      if (position < 0) break
    }
    // It may be the first half of a CRLF.
    lastCharacter = position < 0 ? text.slice(-1) : ''
    return position < 0 ? '' : text.slice(position)
  }
}

function withoutLastLines(count: number): Filter {
  let held = ''
  let searchAt = 0
  return (chunk, isLast) => {
    const text = (held += chunk)
    if (text.length < searchAt && !isLast) return ''
    const start = startOfLastLines(text, count)
    held = text.slice(start)
    // A long footer is searched again only when the text has doubled.
    searchAt = 2 * held.length
    if (held.length <= LONGEST_FOOTER) return text.slice(0, start)
    const reason = words`${option('skipFooter', count)} would hold back more than ${LONGEST_FOOTER} characters`
    throw new KeyfoldError('bad-file', reason)
  }
}
