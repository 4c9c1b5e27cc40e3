export const SPACE = 32

/** The first white space beyond ASCII. */
const NO_BREAK_SPACE = 160

/** DOS programs end a file with this. */
const END_OF_FILE = '\x1a'

/** The bits of a cell's form. A cell that is not `ESCAPED` is just its stretch of the text. */
export const QUOTED = 1
export const ESCAPED = 4

/**
 * The cells of the row that a scanner has just found. It notes where they lie and makes no strings,
 * so a cell that nobody reads costs only its scanning, and is still checked.
 */
export abstract class ScannedRow {
  /** How many cells the row has. A comment has none. */
  count = 0
  /** Each cell's content, without the quotes around it. */
  readonly starts: number[] = []
  readonly ends: number[] = []
  readonly forms: number[] = []
  /** How many line ends lie inside the row's cells. */
  innerLines = 0
  /** What those positions point into: code units of UTF-16, or bytes of UTF-8. */
  abstract readonly codes: Uint16Array | Uint8Array

  abstract cell(index: number): string

  /** Some text as it would stand in `codes`. */
  abstract codesOf(text: string): ArrayLike<number>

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

  protected addCell(start: number, end: number, form: number): void {
    this.starts[this.count] = start
    this.ends[this.count] = end
    this.forms[this.count++] = form
  }
}
