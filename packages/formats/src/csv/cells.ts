import type { ExactDecimal } from '@keyfold/core'
import { describe, words, type Wording } from '@keyfold/core/internal'
import { detach } from '../slices.js'
import type { Dialect } from './dialect.js'
import { Interner } from './interner.js'
import { ESCAPED, type Scanner } from './scan/scanner.js'
import { misfitAdvice, twoWaysWarning, typeOption } from './types/advice.js'
import { parseAmount, parseExactAmount } from './types/amounts.js'
import type { NumberType } from './types/column-type.js'
import { isAddress, isCodeLike, isRounded, parseNumber, plainSpelling } from './types/numbers.js'
import { readShortDecimal } from './types/short-decimal.js'

/** Says something about the row at hand, once for each kind and column. The text is made only then. */
export type WarnOnce = (code: string, text: () => Wording, column?: string) => void

const POINT = 46
const COMMA = 44
const ZERO = 48
const NINE = 57

/** Each column that is interned has a table of 32 KB. */
const MOST_INTERNED = 64

/** No shorter cell has more digits than a number holds. */
const SHORTEST_ROUNDED = 17

/** JavaScript writes smaller numbers with an exponent. */
const SMALLEST_PLAIN = 1e-6

/** Gives the value of one column in the row that a scanner has just found. */
export class CellReader {
  private readonly scanner: Scanner
  private readonly index: number
  readonly name: string
  private readonly type: NumberType | undefined
  private readonly dialect: Dialect
  private readonly warnOnce: WarnOnce
  private readonly empty: '' | null
  /** The decimal mark's code, if short numbers can be read in place, and else 0. */
  private readonly mark: number
  private readonly isWatched: boolean
  private readonly interner: Interner | undefined
  private readonly hasNulls: boolean
  /** The text of the last number, if it was not a short one. */
  private longText: string | undefined

  constructor(scanner: Scanner, dialect: Dialect, index: number, warnOnce: WarnOnce) {
    const { names, spareNames, nulls } = dialect
    const type = dialect.types[index]!
    this.scanner = scanner
    this.index = index
    this.name = names[index] ?? spareNames[index - names.length]!
    this.type = type === 'text' ? undefined : type
    this.dialect = dialect
    this.warnOnce = warnOnce
    this.empty = type === 'text' ? dialect.emptyText : null
    this.hasNulls = nulls.length > 0
    const mayBeNull = nulls.some((text) => /\d/.test(text))
    this.mark =
      type === 'text' || type.isExact || mayBeNull ? 0 : type.spelling === ',' ? COMMA : POINT
    this.isWatched = type !== 'text' && (type.isPointInDoubt || type.keyDecimals !== undefined)
    const isInterned = type === 'text' && index < MOST_INTERNED && !dialect.isPadded
    this.interner = isInterned ? new Interner() : undefined
  }

  read(): unknown {
    const { scanner, index, mark, interner } = this
    const start = scanner.starts[index]!
    const end = scanner.ends[index]!
    if (index >= scanner.count || start === end) return this.empty
    if (mark !== 0) {
      const number = readShortDecimal(scanner.codes, start, end, mark)
      if (Number.isNaN(number)) return this.readSlowly()
      this.longText = undefined
      if (this.isWatched) this.watch(start, end, number)
      return number
    }
    if (interner === undefined || scanner.forms[index]! >= ESCAPED) return this.readSlowly()
    const text = interner.slice(scanner.text, scanner.codes, start, end)
    return this.hasNulls && this.isNull(text) ? null : text
  }

  /** After `read` has given a number: the cell's text with a decimal point, if the number would be written otherwise. */
  oddSpelling(number: number | ExactDecimal): string | undefined {
    const { scanner, index, longText } = this
    if (longText !== undefined) {
      const plain = plainSpelling(longText, this.type!.spelling)
      return plain === undefined || plain === String(number) ? undefined : detach(plain)
    }
    const start = scanner.starts[index]!
    const end = scanner.ends[index]!
    const isOdd =
      Math.abs(Number(number)) < SMALLEST_PLAIN
        ? end - start > 1
        : scanner.codes[end - 1] === ZERO && this.countDecimals(start, end) > 0
    return isOdd ? detach(scanner.cell(index).replace(',', '.')) : undefined
  }

  private readSlowly(): unknown {
    const { scanner, index, type } = this
    let cell = scanner.cell(index)
    if (this.dialect.isPadded && !scanner.isQuoted(index)) cell = cell.trim()
    if (cell === '') return this.empty
    if (this.hasNulls && this.isNull(cell)) return null
    if (type === undefined) return detach(cell)
    const trimmed = cell.trim()
    return trimmed === '' ? null : (this.toNumber(trimmed, type) ?? detach(cell))
  }

  private isNull(cell: string): boolean {
    return this.dialect.nulls.includes(cell.trim())
  }

  private toNumber(cell: string, { spelling, takes, isExact }: NumberType): unknown {
    const { scanner, index, name } = this
    let number: unknown
    if (isExact) number = parseExactAmount(cell, spelling)
    else if (takes === 'amounts') number = parseAmount(cell, spelling)
    else if (takes === 'quantities' || !(isCodeLike(cell) || isAddress(cell)))
      number = parseNumber(cell, spelling)

    if (number === undefined) {
      this.warnOnce(
        'misfit-cell',
        () =>
          words`the column ${describe(name)} is read as numbers, but ${describe(cell)} does not fit, and such cells stay text; ${misfitAdvice(name, cell, spelling)}`,
        name,
      )
    } else if (typeof number !== 'bigint') {
      this.longText = cell
      const mayBeRounded = takes !== 'amounts' && cell.length >= SHORTEST_ROUNDED
      if (mayBeRounded && isRounded(cell, spelling, Number(number)))
        this.warnOfRounding(cell, Number(number))
      const end = scanner.starts[index]! + scanner.cell(index).trimEnd().length
      if (this.isWatched) this.watch(end - cell.length, end, Number(number))
    }
    return number
  }

  private warnOfRounding(cell: string, number: number): void {
    this.warnOnce(
      'rounded',
      () =>
        words`${describe(cell)} has more digits than a number holds, and is read as ${number}; ${typeOption(this.name, 'decimal')} or ${typeOption(this.name, 'text')} keeps them, and ${typeOption(this.name, 'number')} confirms numbers`,
      this.name,
    )
  }

  /** Points out a number that is read as the plan says, but may have been meant otherwise. */
  private watch(start: number, end: number, number: number): void {
    const { codes } = this.scanner
    const { isPointInDoubt, keyDecimals } = this.type!
    if (isPointInDoubt && end - start > 4 && codes[end - 4] === POINT) this.watchPoint(start, end)
    if (keyDecimals === undefined) return
    const decimals = this.countDecimals(start, end)
    if (decimals < keyDecimals || (decimals > keyDecimals && codes[end - 1] === ZERO))
      this.warnOfSpelling(start, end, number)
  }

  private countDecimals(start: number, end: number): number {
    const { codes } = this.scanner
    let position = end - 1
    while (position > start && codes[position]! >= ZERO && codes[position]! <= NINE) position--
    return codes[position] === (this.type!.spelling === ',' ? COMMA : POINT)
      ? end - position - 1
      : 0
  }

  private watchPoint(start: number, end: number): void {
    const cell = this.scanner.text.slice(start, end)
    if (parseNumber(cell, ',') === undefined) return
    const outcome = 'is read with a decimal point'
    this.warnOnce('column-type', () => twoWaysWarning(this.name, outcome, cell), this.name)
  }

  private warnOfSpelling(start: number, end: number, number: number): void {
    this.warnOnce(
      'key-spelling',
      () =>
        words`the key ${describe(this.name)} is read as numbers, so ${describe(this.scanner.text.slice(start, end))} counts as one with any other spelling of ${number}; ${typeOption(this.name, 'text')} keeps them apart, and ${typeOption(this.name, 'number')} confirms numbers`,
      this.name,
    )
  }
}
