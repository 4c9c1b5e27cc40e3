import { compile } from '@keyfold/core/internal'
import { ByteChunk } from '../../bytes/byte-chunk.js'
import { CR, LF } from './line-ends.js'
import { LIST_MARKS_SOURCE, listMarks } from './marks.js'
import { ESCAPED, QUOTED, ScannedRow, SPACE } from './scanned-row.js'
import type { Syntax } from './syntax.js'

/** One more bit of a cell's form: it holds a delimiter, a quote, a line end or a special character. */
export const MARKED = 2

/** Equal to no byte. */
const ABSENT = -1

const UNUSUAL = -1

/** Fewer bytes than this are gone through the plain way. */
const WORTH_COMPILING = 4096

/** Unrolling gains little on wider rows. At about twice this, V8 no longer optimises the code, which is far slower. */
export const WIDEST_UNROLLED = 32

/** Whether a {@link ByteScanner} knows this way of writing rows. */
export function canScanBytes({ delimiter, quote = '"', escape, gap }: Syntax): boolean {
  const areSingleBytes = Buffer.byteLength(delimiter + quote) === 2
  return areSingleBytes && !/[\0\r\n ]/.test(delimiter + quote) && (escape ?? gap) === undefined
}

/**
 * Finds the cells of ordinary rows in whole lines of UTF-8. One loop first lists the
 * _marks_, which are the places of all delimiters, quotes and line ends. Rows are then read from
 * that list, and the bytes between two marks are not looked at again.
 */
export class ByteScanner extends ScannedRow {
  readonly chunk: ByteChunk = new ByteChunk()
  codes: Buffer = this.chunk.bytes
  /** Where the next row starts. */
  position = 0
  marks = new Int32Array(0)
  private markCount = 0
  /** The first mark that has not been passed. */
  next = 0
  readonly isMark = new Uint8Array(256)
  private readonly lister = this.compile<(length: number) => number>(LIST_MARKS_SOURCE, {})
  private readonly delimiter: number
  private readonly quote: number
  private readonly commentStart: number

  /** A cell is `MARKED` also if it has one of the `special` characters, which are ASCII. */
  constructor({ delimiter, quote, comment }: Syntax, special = '') {
    super()
    this.delimiter = delimiter.charCodeAt(0)
    this.quote = quote?.charCodeAt(0) ?? ABSENT
    this.commentStart = comment === undefined ? ABSENT : Buffer.from(comment)[0]!
    for (const code of Buffer.from(`\r\n${delimiter}${quote ?? ''}${special}`))
      this.isMark[code] = 1
  }

  /** Takes lines as bytes, or as text with one character for each byte. */
  load(lines: Uint8Array | string): void {
    const { chunk } = this
    chunk.load(lines)
    this.codes = chunk.bytes
    if (this.marks.length < chunk.bytes.length) this.marks = new Int32Array(chunk.bytes.length)
    const lister = chunk.length < WORTH_COMPILING ? undefined : this.lister()
    this.markCount = lister?.(chunk.length) ?? listMarks(this, chunk.length)
    this.position = this.next = 0
  }

  /**
   * Gives a function that returns generated code for the bytes that are loaded. The code sees `scanner`
   * and its arrays as constants, which V8 reads nearly three times as fast as any other. So it is
   * compiled anew in the rare case that those have had to grow.
   */
  compile<Code>(source: string, scope: Record<string, unknown>): () => Code | undefined {
    let compiledFor: Buffer | undefined
    let code: Code | undefined
    return () => {
      if (compiledFor === this.codes) return code
      const { chunk, codes, isMark, marks, starts, ends, forms } = this
      const own = {
        scanner: this,
        chunk,
        view: chunk.view,
        codes,
        isMark,
        marks,
        starts,
        ends,
        forms,
      }
      compiledFor = codes
      code = compile<Code>(source, { ...scope, ...own })
      return code
    }
  }

  /** Makes the row that starts at this position the next one. */
  moveTo(position: number): void {
    let low = 0
    for (let high = this.markCount; low < high;) {
      const middle = (low + high) >>> 1
      if (this.marks[middle]! < position) low = middle + 1
      else high = middle
    }
    this.next = low
    this.position = position
  }

  /** Scans the next row, and moves past it. For an unusual row it gives `false`, and stays before it. */
  scan(): boolean {
    const { codes, marks, starts, ends, forms, delimiter } = this
    let { next, position: start } = this
    if (codes[start] === this.commentStart) return false
    this.innerLines = 0
    for (let count = 0; ; count++) {
      let end = marks[next]!
      let code = codes[end]!
      // 10 is the line feed. A bundler makes a variable of a named constant, which is slower here.
      if (code === delimiter || code === 10) {
        starts[count] = start
        ends[count] = end
        forms[count] = 0
      } else {
        next = this.scanOther(count, start, next)
        if (next === UNUSUAL) return false
        end = marks[next]!
        code = codes[end]!
      }
      next++
      start = end + 1
      if (code === delimiter) continue
      this.count = count + 1
      this.position = start
      this.next = next
      return true
    }
  }

  /** Adds a cell whose first mark does not simply end it. Returns the mark that does, or -1. */
  scanOther(index: number, start: number, mark: number): number {
    this.count = index
    const isQuoted = this.marks[mark] === start && this.codes[start] === this.quote
    return isQuoted ? this.scanQuoted(mark) : this.scanMarked(start, mark)
  }

  /**
   * Source for {@link compile} that does what `scan` does, unrolled for a row of exactly `width` cells.
   * At any other row it runs the statement `giveUp`. It moves the variables `at` and `next` in place of
   * the scanner's `position` and `next`, and declares `start0`, `end0`, `form0` and so on.
   */
  rowSource(width: number, giveUp: string): string {
    const cells = Array.from({ length: width }, (_, index) => {
      const closing = index === width - 1 ? LF : this.delimiter
      const [start, end, form] = [`start${index}`, `end${index}`, `form${index}`]
      return `let ${start} = at, ${end} = marks[next], ${form} = 0
        if (codes[${end}] === ${closing}) {
          at = ${end} + 1
          starts[${index}] = ${start}, ends[${index}] = ${end}, forms[${index}] = 0
        } else {
          next = scanner.scanOther(${index}, at, next)
          if (next === ${UNUSUAL} || codes[marks[next]] !== ${closing}) ${giveUp}
          at = marks[next] + 1
          ${start} = starts[${index}], ${end} = ends[${index}], ${form} = forms[${index}]
        }
        next++`
    })
    return `if (codes[at] === ${this.commentStart}) ${giveUp}
      scanner.innerLines = 0
      ${cells.join('\n')}
      scanner.count = ${width}`
  }

  cell(index: number): string {
    const content = this.chunk.text(this.starts[index]!, this.ends[index]!)
    if (this.forms[index]! < ESCAPED) return content
    const quote = String.fromCharCode(this.quote)
    return content.replaceAll(quote + quote, quote)
  }

  codesOf(text: string): Buffer {
    return Buffer.from(text)
  }

  /** Adds the cell that this mark opens. Returns the mark of the delimiter or line feed after it. */
  private scanQuoted(opening: number): number {
    const { codes, marks, markCount, quote } = this
    let form = QUOTED
    for (let mark = opening + 1; mark < markCount; mark++) {
      const at = marks[mark]!
      const code = codes[at]
      if (code === quote && codes[at + 1] !== quote) {
        this.addCell(marks[opening]! + 1, at, form)
        return marks[mark + 1] === at + 1 ? this.endCell(mark + 1) : UNUSUAL
      }
      form |= MARKED
      if (code === quote) {
        form |= ESCAPED
        mark++
      } else if (code === LF || (code === CR && codes[at + 1] !== LF)) this.innerLines++
    }
    return UNUSUAL
  }

  /** The same for a cell without quotes around it. */
  private scanMarked(start: number, first: number): number {
    const { codes, marks, delimiter, quote } = this
    for (let mark = first; ; mark++) {
      const code = codes[marks[mark]!]
      // Spaces may stand before an opening quote.
      if (code === quote && codes[start] === SPACE) return UNUSUAL
      if (code !== delimiter && code !== LF && code !== CR) continue
      this.addCell(start, marks[mark]!, mark === first ? 0 : MARKED)
      return this.endCell(mark)
    }
  }

  private endCell(mark: number): number {
    const at = this.marks[mark]!
    const code = this.codes[at]
    if (code === this.delimiter || code === LF) return mark
    return code === CR && this.codes[at + 1] === LF ? mark + 1 : UNUSUAL
  }
}
