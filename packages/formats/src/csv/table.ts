import type { Parser, ParserSettings, Warn } from '../parser.js'
import type { ReadSettings } from '../read-options.js'
import { detectDialect, type Dialect } from './dialect.js'
import { RowParser } from './rows.js'
import { nextLineStart } from './scanner.js'

/** What the sample of one input shows. */
export interface TableSurvey {
  readonly dialect: Dialect
}

/** Looks at one input's sample. There is no survey if it holds no row at all. */
export function surveyTable(
  sample: string,
  isWhole: boolean,
  format: string,
  settings: ReadSettings,
  warn: Warn,
): TableSurvey | undefined {
  const dialect = detectDialect(sample, isWhole, { ...settings, isTsv: format === 'tsv' }, warn)
  return dialect && { dialect }
}

/** The dialect of each input, with the types and the decimal mark that they share. */
export function settleDialects(
  surveys: readonly TableSurvey[],
  _settings: ReadSettings,
): Dialect[] {
  const dialects = surveys.map(({ dialect }) => dialect)
  const texts = new Set(
    dialects.flatMap(({ names, types }) => names.filter((_, index) => types?.[index] === 'text')),
  )
  return dialects.map((dialect) => ({
    ...dialect,
    types: dialect.types?.map((type, index) => (texts.has(dialect.names[index]!) ? 'text' : type)),
  }))
}

/** Which ends of its file a stretch of text has. */
export interface Ends {
  readonly isFirst: boolean
  readonly isLast: boolean
}

/** Reads rows in a dialect. Lines count from the first that it is given. */
export function createTableParser(dialect: Dialect, settings: ParserSettings, ends: Ends): Parser {
  let linesLeft = ends.isFirst ? dialect.headerLines : 0
  let head = ''
  const rows = new RowParser(dialect, settings, linesLeft + 1)
  return {
    get line() {
      return rows.line
    },
    parse(chunk, isLast) {
      let text = head + chunk
      for (; linesLeft > 0; linesLeft--) {
        const next = nextLineStart(text, 0, isLast)
        head = next < 0 ? text : ''
        if (next < 0) return []
        text = text.slice(next)
      }
      return rows.parse(text, isLast)
    },
  }
}
