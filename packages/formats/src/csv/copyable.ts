import type { Dialect } from './dialect.js'
import { CR, LF } from './scan/line-ends.js'
import { ESCAPED, SPACE, type Scanner } from './scan/scanner.js'
import { readShortDecimal } from './types/short-decimal.js'

const PLUS = 43
const MINUS = 45
const EQUALS = 61
const AT = 64
const NO_MARK = -1

/** For a column of text, in place of a decimal mark. */
const TEXT = 0

/** Whether any row in this dialect can stand as it is in CSV with this delimiter. */
export function mayCopyRows(dialect: Dialect, delimiter: string): boolean {
  const { quote, escape, gap, pattern, isPadded, nulls, names, types } = dialect
  const isPlain = (escape ?? gap ?? pattern) === undefined && !isPadded && nulls.length === 0
  const isDoubtful = types.some((type) => type !== 'text' && type.isPointInDoubt)
  // A lone column is quoted by other rules, and so are numbers between letters or signs.
  const isUsual = names.length > 1 && dialect.delimiter === delimiter && ',;|\t'.includes(delimiter)
  return isPlain && isUsual && !isDoubtful && (quote ?? '"') === '"'
}

/**
 * Tells the rows that the CSV writer would write just as they stand. Copying their text saves making
 * a value of each cell, and text of each value. It errs toward no: such a row goes the usual way.
 */
export class CopyCheck {
  /** For each column: `TEXT`, or the decimal mark that its numbers may have. */
  private readonly marks: readonly number[]
  private readonly delimiter: number
  private readonly scanner: Scanner
  /** Where the next quote is, if that is ahead. Most text has few, so they are not sought in each cell. */
  private nextQuote = -1

  /** `decimal` is the writer's mark. */
  constructor(scanner: Scanner, dialect: Dialect, decimal: string) {
    this.scanner = scanner
    this.delimiter = dialect.delimiter.charCodeAt(0)
    this.marks = dialect.names.map((_, column) => {
      const type = dialect.types[column]!
      if (type === 'text') return TEXT
      const isAlike =
        (type.spelling === ',' ? ',' : '.') === decimal && decimal !== dialect.delimiter
      return isAlike ? decimal.charCodeAt(0) : NO_MARK
    })
  }

  /** To be called when the scanner has new text. */
  reset(): void {
    this.nextQuote = -1
  }

  /** Whether the row that was just scanned, from `start` up to its line end at `end`, can be copied. */
  passes(start: number, end: number): boolean {
    const { marks } = this
    const { count, starts, ends, forms, codes } = this.scanner
    if (count !== marks.length) return false
    let expected = start
    for (let column = 0; column < count; column++) {
      const first = starts[column]!
      const last = ends[column]!
      const mark = marks[column]!
      const quotes = forms[column] === 0 ? 0 : 1
      // This fails where there are spaces around a quoted cell.
      if (first !== expected + quotes) return false
      expected = last + quotes + 1
      if (first === last) {
        if (quotes === 1) return false
      } else if (mark !== TEXT) {
        if (quotes === 1 || Number.isNaN(readShortDecimal(codes, first, last, mark))) return false
      } else if (!isSafeStart(codes[first]!) || isBlank(codes[last - 1]!)) return false
      else if (quotes === 1 ? !this.needsQuotes(column) : this.hasQuote(first, last)) return false
    }
    return expected === end + 1
  }

  private hasQuote(start: number, end: number): boolean {
    if (this.nextQuote < start) {
      const found = this.scanner.text.indexOf('"', start)
      this.nextQuote = found < 0 ? this.scanner.text.length : found
    }
    return this.nextQuote < end
  }

  private needsQuotes(column: number): boolean {
    const { starts, ends, forms, codes } = this.scanner
    if ((forms[column]! & ESCAPED) !== 0) return true
    for (let position = starts[column]!; position < ends[column]!; position++) {
      const code = codes[position]
      if (code === this.delimiter || code === LF || code === CR) return true
    }
    return false
  }
}

/** Text that starts with white space is quoted, and text that starts like a formula may be escaped. */
function isSafeStart(code: number): boolean {
  return !isBlank(code) && code !== PLUS && code !== MINUS && code !== EQUALS && code !== AT
}

function isBlank(code: number): boolean {
  return code <= SPACE || (code > 127 && /\s/.test(String.fromCharCode(code)))
}
