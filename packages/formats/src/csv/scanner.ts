import { endianness } from 'node:os'

const QUOTE = 34
const SPACE = 32
const LF = 10
const CR = 13
const IS_BIG_ENDIAN = /* @__PURE__ */ endianness() === 'BE'

/** `scan` found no whole row: more text is needed. */
export const INCOMPLETE = -1

/** `scan` found a quote that is never closed, or text after a closing one. */
const MISQUOTED = -2

/**
 * Finds the cells of one row. It notes where they lie and makes no strings, so a cell that nobody
 * reads costs only its scanning, and is still checked.
 */
export class RowScanner {
  /** How many cells the row has. */
  count = 0
  /** Each cell's content, without the quotes around it. */
  readonly starts: number[] = []
  readonly ends: number[] = []
  readonly isQuoted: boolean[] = []
  /** How many line ends lie inside the row's quoted cells. */
  innerLines = 0
  /** After `MISQUOTED` or `INCOMPLETE`: where the quote in question opened, or -1. */
  openQuote = -1
  isUnclosed = false
  text = ''
  /** The text's code units, and a line feed after them. V8 reads these twice as fast as a string. */
  codes = new Uint16Array(0)
  private readonly delimiter: number

  constructor(delimiter: string) {
    this.delimiter = delimiter.charCodeAt(0)
  }

  load(text: string): void {
    if (this.codes.length <= text.length)
      this.codes = new Uint16Array(Math.ceil(text.length * 1.25) + 1)
    const bytes = Buffer.from(this.codes.buffer, 0, text.length * 2)
    bytes.write(text, 'utf16le')
    if (IS_BIG_ENDIAN) bytes.swap16()
    this.codes[text.length] = LF
    this.text = text
  }

  /** Returns where the next row starts, `INCOMPLETE` or `MISQUOTED`. */
  scan(from: number, isLast: boolean, hasQuoting = true): number {
    const { delimiter, starts, ends, isQuoted, codes } = this
    const { length } = this.text
    this.innerLines = 0
    this.openQuote = -1
    for (let count = 0, position = from; ; position++) {
      let code = codes[position]!
      const quote =
        (code === QUOTE || code === SPACE) && hasQuoting ? this.openingQuote(position) : -1
      isQuoted[count] = quote >= 0
      if (quote < 0) {
        starts[count] = position
        while (code !== delimiter && (code > CR || (code !== LF && code !== CR))) {
          code = codes[++position]!
        }
        ends[count++] = position
      } else {
        position = this.scanQuoted(quote, count++, isLast)
        if (position < 0) return position
        code = codes[position]!
      }
      if (code === delimiter) continue
      this.count = count
      if (position >= length) return isLast ? length : INCOMPLETE
      if (code === LF) return position + 1
      if (position + 1 === length) return isLast ? length : INCOMPLETE
      return this.codes[position + 1] === LF ? position + 2 : position + 1
    }
  }

  /** A cell of the row just scanned. */
  cell(index: number): string {
    const content = this.text.slice(this.starts[index], this.ends[index])
    return this.isQuoted[index] ? content.replaceAll('""', '"') : content
  }

  cells(): string[] {
    const cells = []
    for (let index = 0; index < this.count; index++) cells.push(this.cell(index))
    return cells
  }

  /** Whether the cells from `first` on hold nothing but spaces. */
  isEmptyFrom(first: number): boolean {
    for (let index = first; index < this.count; index++) {
      const start = this.starts[index]!
      if (start === this.ends[index]) continue
      if (this.codes[start]! > SPACE || this.isQuoted[index] || this.cell(index).trim() !== '')
        return false
    }
    return true
  }

  /** Whether the row is mere spacing. `"",,` is not: that is how a record of empty cells is written. */
  isBlank(): boolean {
    return this.isEmptyFrom(0) && !(this.isQuoted[0] && (this.count === 1 || !this.isQuoted[1]))
  }

  /** People type spaces between a comma and a quote. */
  private openingQuote(from: number): number {
    const position = this.skipSpaces(from)
    return this.codes[position] === QUOTE ? position : -1
  }

  private skipSpaces(from: number): number {
    let position = from
    while (this.delimiter !== SPACE && this.codes[position] === SPACE) position++
    return position
  }

  /** Returns the position of the delimiter or line end after the cell. */
  private scanQuoted(quote: number, index: number, isLast: boolean): number {
    const { text } = this
    let close = text.indexOf('"', quote + 1)
    while (close >= 0 && this.codes[close + 1] === QUOTE) close = text.indexOf('"', close + 2)
    const after = close < 0 ? text.length : this.skipSpaces(close + 1)
    const code = this.codes[after]!
    if (close < 0 || (code !== this.delimiter && code !== LF && code !== CR)) {
      this.openQuote = quote
      this.isUnclosed = close < 0 || countLineEnds(text, quote, close) > 0
      return close < 0 && !isLast ? INCOMPLETE : MISQUOTED
    }
    this.starts[index] = quote + 1
    this.ends[index] = close
    this.innerLines += countLineEnds(text, quote, close)
    return after
  }
}

/** Counts LF, CRLF and CR alike. */
export function countLineEnds(text: string, start: number, end: number): number {
  let count = 0
  for (let position = start; position < end; position++) {
    const code = text.charCodeAt(position)
    if (code <= CR && (code === LF || (code === CR && text.charCodeAt(position + 1) !== LF)))
      count++
  }
  return count
}

/** Where the next line starts, or -1 if that cannot be told yet. */
export function nextLineStart(text: string, from: number, isLast: boolean): number {
  const lineEnd = /\r\n|\n|\r(?!$)/g
  lineEnd.lastIndex = from
  if (lineEnd.test(text)) return lineEnd.lastIndex
  return isLast ? text.length : -1
}
