import type { Dialect } from './dialect.js'
import type { ScannedRow } from './scan/scanned-row.js'
import { isTotals, remarkOn, repeatsHeader, type Remark } from './survey/remarks.js'

const HASH = 35
const ASTERISK = 42
const COLON = 58

const TOTALS_START = 'tsgTSG'

/** By character code: the first letters of the words that `isTotals` knows, and their last ones. */
const STARTS_TOTALS = /* @__PURE__ */ codeTable(TOTALS_START)
const ENDS_TOTALS = /* @__PURE__ */ codeTable('lsmetLSMET: ')
const LONGEST_TOTALS = 14

/** Knows the rows that have the table's shape, and yet may be no records. */
export class OddRows {
  private readonly scanner: ScannedRow
  private readonly dialect: Dialect
  private readonly width: number
  /** One cell of the header, though not the first, which may have a byte-order mark. */
  private readonly nameIndex: number
  private readonly nameLength: number
  private readonly nameEnd: number

  constructor(scanner: ScannedRow, dialect: Dialect) {
    this.scanner = scanner
    this.dialect = dialect
    this.width = dialect.names.length
    this.nameIndex = Math.min(1, this.width - 1)
    const cell = dialect.headerCells?.[this.nameIndex]
    const name = cell === undefined ? undefined : scanner.codesOf(cell)
    this.nameLength = name?.length ?? -1
    this.nameEnd = name?.[name.length - 1] ?? 0
  }

  /** Clears nearly every row with a few comparisons, so that only the others are looked at closely. */
  mayBeOdd(): boolean {
    const { scanner, width, nameIndex, nameLength } = this
    const { codes, starts, ends, count } = scanner
    if (count < width) return true
    const start = starts[0]!
    const first = codes[start]!
    if (first === HASH) return true
    const mayBeTotals = first < 128 && STARTS_TOTALS[first] === 1 && this.endsLikeTotals(start)
    if (mayBeTotals && isTotals(scanner.cell(0))) return true
    const end = ends[nameIndex]!
    const length = end - starts[nameIndex]!
    if (length === nameLength && (length === 0 || codes[end - 1] === this.nameEnd)) return true
    const isLone = length === 0 && width > 2 && starts[2] === ends[2] && scanner.isEmptyFrom(3)
    return isLone && this.mayBeProse(start)
  }

  /**
   * A quick condition for generated code, on the variables of `ByteScanner.rowSource`. It is true of
   * every row that is empty or for which `mayBeOdd` is true, and of some others.
   */
  mayBeOddSource(): string {
    const { nameIndex, nameLength } = this
    const length = `end${nameIndex} - start${nameIndex}`
    const starts = [...TOTALS_START].map((letter) => `codes[start0] === ${letter.charCodeAt(0)}`)
    return `start0 === end0 || codes[start0] <= ${HASH} || ${length} === 0 || ${length} === ${nameLength}
      || (end0 - start0 <= ${LONGEST_TOTALS} && (${starts.join(' || ')}))`
  }

  isHeaderAgain(): boolean {
    const { headerCells } = this.dialect
    return headerCells !== undefined && repeatsHeader(this.scanner.cells(), headerCells)
  }

  /** What the row looks like, if not like a record of this table. */
  remark(): Remark | undefined {
    const remark = remarkOn(this.scanner.cells(), this.width)
    return remark !== undefined && this.dialect.remarks.includes(remark) ? remark : undefined
  }

  /** A note has a space, a colon or a mark. A number or a single word, alone in its row, is a record. */
  private mayBeProse(start: number): boolean {
    const { codes, ends } = this.scanner
    for (let position = start; position < ends[0]!; position++) {
      const code = codes[position]!
      if (code <= ASTERISK || code === COLON || code > 127) return true
    }
    return false
  }

  private endsLikeTotals(start: number): boolean {
    const end = this.scanner.ends[0]!
    const last = this.scanner.codes[end - 1]!
    return end > start && end - start <= LONGEST_TOTALS && last < 128 && ENDS_TOTALS[last] === 1
  }
}

function codeTable(characters: string): Uint8Array {
  const table = new Uint8Array(128)
  for (const character of characters) table[character.charCodeAt(0)] = 1
  return table
}
