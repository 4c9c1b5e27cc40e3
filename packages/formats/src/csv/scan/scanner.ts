import { endianness } from 'node:os'
import { CR, LF } from './line-ends.js'
import { ScannedRow } from './scanned-row.js'
import type { Syntax } from './syntax.js'

const IS_BIG_ENDIAN = /* @__PURE__ */ endianness() === 'BE'

/** `scan` found no whole row: more text is needed. */
export const INCOMPLETE = -1

/** `scan` found a quote that is never closed, or text after a closing one. */
export const MISQUOTED = -2

/** Finds the cells of one row after another in text. */
export abstract class Scanner extends ScannedRow {
  /** After `MISQUOTED` or `INCOMPLETE`: where the quote in question opened, or -1. */
  openQuote = -1
  isUnclosed = false
  text = ''
  /** The text's code units, and a line feed after them. V8 reads these twice as fast as a string. */
  codes = new Uint16Array(0)
  private readonly comment: string | undefined

  constructor(syntax: Syntax) {
    super()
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

  cell(index: number): string {
    return this.text.slice(this.starts[index], this.ends[index])
  }

  codesOf(text: string): number[] {
    return text.split('').map((unit) => unit.charCodeAt(0))
  }

  /** Notes the row's cells. Returns the position of its line end, `INCOMPLETE` or `MISQUOTED`. */
  protected abstract scanCells(from: number, isLast: boolean, hasQuoting: boolean): number

  protected lineEnd(from: number): number {
    const { codes } = this
    let position = from
    while (codes[position] !== LF && codes[position] !== CR) position++
    return position
  }
}
