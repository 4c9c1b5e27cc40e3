import { endianness } from 'node:os'
import { CR, LF } from './line-ends.js'
import type { Syntax } from './syntax.js'

export const SPACE = 32

/** The first white space beyond ASCII. */
const NO_BREAK_SPACE = 160

/** DOS programs end a file with this. */
const END_OF_FILE = '\x1a'

const IS_BIG_ENDIAN = /* @__PURE__ */ endianness() === 'BE'

/** `scan` found no whole row: more text is needed. */
export const INCOMPLETE = -1

/** `scan` found a quote that is never closed, or text after a closing one. */
export const MISQUOTED = -2

/** The bits of a cell's form. A cell with neither is just its stretch of the text. */
export const QUOTED = 1
export const ESCAPED = 2

/**
 * Finds the cells of one row. It notes where they lie and makes no strings, so a cell that nobody
 * reads costs only its scanning, and is still checked.
 */
export abstract class Scanner {
  /** How many cells the row has. A comment has none. */
  count = 0
  /** Each cell's content, without the quotes around it. */
  readonly starts: number[] = []
  readonly ends: number[] = []
  readonly forms: number[] = []
  /** How many line ends lie inside the row's cells. */
  innerLines = 0
  /** After `MISQUOTED` or `INCOMPLETE`: where the quote in question opened, or -1. */
  openQuote = -1
  isUnclosed = false
  text = ''
  /** The text's code units, and a line feed after them. V8 reads these twice as fast as a string. */
  codes = new Uint16Array(0)
  private readonly comment: string | undefined

  constructor(syntax: Syntax) {
    this.comment = syntax.comment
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
    const { codes, comment, text } = this
    this.count = 0
    this.innerLines = 0
    this.openQuote = -1
    const end =
      comment !== undefined && text.startsWith(comment, from)
        ? this.lineEnd(from)
        : this.scanCells(from, isLast, hasQuoting)
    if (end < 0) return end
    if (end < text.length && codes[end] === LF) return end + 1
    if (end + 1 >= text.length) return isLast ? text.length : INCOMPLETE
    return codes[end + 1] === LF ? end + 2 : end + 1
  }

  /** A cell of the row just scanned. */
  cell(index: number): string {
    return this.text.slice(this.starts[index], this.ends[index])
  }

  cells(): string[] {
    const cells = []
    for (let index = 0; index < this.count; index++) cells.push(this.cell(index))
    return cells
  }

  isQuoted(index: number): boolean {
    return (this.forms[index]! & QUOTED) !== 0
  }

  /** Whether the cells from `first` on hold nothing but white space, quoted or not. */
  isEmptyFrom(first: number): boolean {
    for (let index = first; index < this.count; index++) {
      const start = this.starts[index]!
      if (start === this.ends[index]) continue
      const code = this.codes[start]!
      if (code > SPACE && code < NO_BREAK_SPACE) return false
      const cell = this.cell(index)
      if (cell.trim() !== '' && cell !== END_OF_FILE) return false
    }
    return true
  }

  /** Whether the row has no content. White space that is quoted, or not ASCII, counts as content here. */
  isEmpty(): boolean {
    for (let index = 0; index < this.count; index++) {
      const start = this.starts[index]!
      if (start === this.ends[index]) continue
      if (this.codes[start]! > SPACE || this.isQuoted(index)) return false
    }
    return this.isEmptyFrom(0)
  }

  /** Whether the row is mere spacing. `"",,` is not: that is how a record of empty cells is written. */
  isBlank(): boolean {
    if (!this.isEmpty()) return false
    return this.count === 0 || !this.isQuoted(0) || (this.count > 1 && this.isQuoted(1))
  }

  /** Notes the row's cells. Returns the position of its line end, `INCOMPLETE` or `MISQUOTED`. */
  protected abstract scanCells(from: number, isLast: boolean, hasQuoting: boolean): number

  protected lineEnd(from: number): number {
    const { codes } = this
    let position = from
    while (codes[position] !== LF && codes[position] !== CR) position++
    return position
  }

  protected addCell(start: number, end: number, form: number): void {
    this.starts[this.count] = start
    this.ends[this.count] = end
    this.forms[this.count++] = form
  }
}
