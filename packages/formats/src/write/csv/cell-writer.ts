import { describe, isExactDecimal, option, words, type Warn } from '@keyfold/core/internal'
import { codeAt, lengthOf, specialCharacters, type ByteWriter } from '../byte-writer.js'
import { cellText } from '../cells.js'

/** How CSV is written. It is plain data, so it can go to a thread. */
export interface CsvStyle {
  readonly delimiter: string
  readonly decimal: '.' | ','
  readonly lineEnd: string
  readonly hasHeader: boolean
  readonly escapeFormulas: boolean
}

/** What a spreadsheet would run: text that starts like a formula, and is not just a number. */
const FORMULA = {
  '.': /^(?:[\t\r]|\s*[=@]|\s*[+-](?!(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$).)/s,
  ',': /^(?:[\t\r]|\s*[=@]|\s*[+-](?!(?:\d[\d.]*(?:,\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?$).)/s,
}

const QUOTE = 0x22
const NONE = /* @__PURE__ */ new Uint8Array(128)
const STARTS_FORMULA = /* @__PURE__ */ specialCharacters('=@+-')

/** Writes the cells of CSV lines that have `width` columns: the one place that quotes and escapes. */
export class CellWriter {
  private readonly out: ByteWriter
  private readonly style: CsvStyle
  private readonly warn: Warn
  private readonly needsQuotes: RegExp
  /** The characters that need quotes anywhere. Absent if the delimiter is outside ASCII. */
  private readonly isMark: Uint8Array | undefined
  private readonly point: number
  /** Whether no number can hold a character that needs quotes. */
  private readonly areNumbersPlain: boolean
  private readonly delimiterBytes: Buffer
  private readonly lineEndBytes: Buffer
  private readonly emptyLine: string
  private readonly emptyLength: number
  private hasWarned = false

  constructor(out: ByteWriter, style: CsvStyle, width: number, warn: Warn) {
    // In a lone column, a reader could take any of the usual marks for the delimiter.
    const marks = `"\r\n${style.delimiter}${width === 1 ? ',;|\t' : ''}`
    this.out = out
    this.style = style
    this.warn = warn
    this.needsQuotes = new RegExp(`[${marks.replace(/[\\\]^-]/g, '\\$&')}]|^\\s|\\s$`)
    const isMark = NONE.map((_, code) => Number(marks.includes(String.fromCharCode(code))))
    this.isMark = style.delimiter < '\x80' ? isMark : undefined
    this.point = style.decimal.charCodeAt(0)
    this.areNumbersPlain = !marks.includes(style.decimal) && !/[\w+-]/.test(style.delimiter)
    this.delimiterBytes = Buffer.from(style.delimiter)
    this.lineEndBytes = Buffer.from(style.lineEnd)
    const delimiters = style.delimiter.repeat(Math.max(0, width - 1))
    this.emptyLine = width === 0 ? '' : `""${delimiters}`
    this.emptyLength = Buffer.byteLength(delimiters)
  }

  /** A whole line, from its values. */
  line(values: readonly unknown[]): void {
    const start = this.out.length
    for (let place = 0; place < values.length; place++) {
      if (place > 0) this.delimiter()
      this.cell(values[place])
    }
    this.endLine(start)
  }

  cell(value: unknown): void {
    if (typeof value === 'string') {
      this.text(value)
    } else if (typeof value === 'number') {
      if (this.areNumbersPlain) this.out.number(value, this.point)
      else this.quoted(String(value).replace('.', this.style.decimal))
    } else if (isExactDecimal(value)) {
      this.quoted(String(value).replace('.', this.style.decimal))
    } else if (value !== null && value !== undefined) {
      this.cell(cellText(value))
    }
  }

  /** Text as it is, in quotes if it needs them. */
  quoted(text: string): void {
    const { out } = this
    const start = out.length
    if (!out.plainText(text, NONE)) out.text(text)
    if (this.needsQuotes.test(text)) out.enclose(QUOTE, start)
  }

  delimiter(): void {
    this.out.copy(this.delimiterBytes, 0, this.delimiterBytes.length)
  }

  /** Ends the line that began at `start`. A line of empty cells would be passed over as blank. */
  endLine(start: number): void {
    if (this.out.length - start === this.emptyLength) {
      this.out.length = start
      this.out.text(this.emptyLine)
    }
    this.out.copy(this.lineEndBytes, 0, this.lineEndBytes.length)
  }

  /** Most text needs no guard, and whether it needs quotes is seen while it is copied. */
  private text(text: string): void {
    const length = lengthOf(text)
    if (length === 0) return
    const { out, isMark } = this
    const first = codeAt(text, 0)
    const hasOddEnd =
      mayBeSpace(first) ||
      mayBeSpace(codeAt(text, length - 1)) ||
      (first < 0x80 && STARTS_FORMULA[first] === 1)
    if (hasOddEnd || isMark === undefined) return this.quoted(this.guarded(text))
    const start = out.length
    const hasMark = out.shortText(text, isMark)
    if (hasMark === undefined) this.quoted(text)
    else if (hasMark) out.enclose(QUOTE, start)
  }

  private guarded(text: string): string {
    if (!this.style.escapeFormulas || !FORMULA[this.style.decimal].test(text)) return text
    if (!this.hasWarned) {
      this.hasWarned = true
      this.warn({
        code: 'formulas',
        text: words`text that a spreadsheet would run as a formula, such as ${describe(text)}, has a ' put before it; ${option('escapeFormulas', false)} writes it as it is`,
      })
    }
    return `'${text}`
  }
}

/** True of every character that `\s` matches, and of few others. */
function mayBeSpace(code: number): boolean {
  if (code < 0x1680) return code <= 0x20 || code === 0xa0
  return code <= 0x205f || code === 0x3000 || code === 0xfeff
}
