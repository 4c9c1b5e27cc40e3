import type { ExactDecimal } from '@keyfold/core'
import { describe, words } from '@keyfold/core/internal'
import { detach } from '../slices.js'
import type { Dialect } from './dialect.js'
import type { RowWarnings } from './row-warnings.js'
import type { ScannedRow } from './scan/scanned-row.js'
import { misfitAdvice, twoWaysWarning, typeOption } from './types/advice.js'
import { parseAmount, parseExactAmount } from './types/amounts.js'
import type { NumberType } from './types/column-type.js'
import { isAddress, isCodeLike, isRounded, parseNumber, plainSpelling } from './types/numbers.js'
import { readShortDecimal } from './types/short-decimal.js'

const POINT = 46
const COMMA = 44
const ZERO = 48
const NINE = 57

/** No shorter cell has more digits than a number holds. */
const SHORTEST_ROUNDED = 17

/** JavaScript writes smaller numbers with an exponent. */
const SMALLEST_PLAIN = 1e-6

/** The code of the mark with which a column's short numbers are read in place, or 0 if none are. */
export function shortMarkOf({ types, nulls }: Dialect, index: number): number {
  const type = types[index]!
  if (type === 'text' || type.isExact || nulls.some((text) => /\d/.test(text))) return 0
  return type.spelling === ',' ? COMMA : POINT
}

/** Gives the value of one column in the row that a scanner has just found. */
export class CellReader {
  readonly index: number
  readonly name: string
  /** What an empty cell is read as. */
  readonly empty: '' | null
  /** See {@link shortMarkOf}. */
  readonly mark: number
  /** Whether even a short number may need a warning. */
  readonly isWatched: boolean
  /** Whether the value is always the cell's text, unless that is empty. */
  readonly isPlainText: boolean
  private readonly scanner: ScannedRow
  private readonly type: NumberType | undefined
  private readonly dialect: Dialect
  private readonly warnings: RowWarnings | undefined

  /** Without `warnings`, it stays quiet. */
  constructor(scanner: ScannedRow, dialect: Dialect, index: number, warnings?: RowWarnings) {
    const { names, spareNames, nulls, isPadded } = dialect
    const type = dialect.types[index]!
    this.scanner = scanner
    this.index = index
    this.name = names[index] ?? spareNames[index - names.length]!
    this.type = type === 'text' ? undefined : type
    this.dialect = dialect
    this.warnings = warnings
    this.empty = type === 'text' ? dialect.emptyText : null
    this.mark = shortMarkOf(dialect, index)
    this.isWatched = type !== 'text' && (type.isPointInDoubt || type.keyDecimals !== undefined)
    this.isPlainText = type === 'text' && !isPadded && nulls.length === 0
  }

  read(): unknown {
    const { scanner, index } = this
    const start = scanner.starts[index]!
    const end = scanner.ends[index]!
    if (index >= scanner.count || start === end) return this.empty
    const number = this.shortNumber(start, end)
    if (Number.isNaN(number)) return this.readSlowly()
    if (this.isWatched && this.mayMislead(this.countDecimals(start, end)))
      this.watch(scanner.cell(index), number)
    return number
  }

  /** After `read` has given a number: the cell's text with a decimal point, if the number would be written otherwise. */
  oddSpelling(number: number | ExactDecimal): string | undefined {
    const { scanner, index } = this
    const start = scanner.starts[index]!
    const end = scanner.ends[index]!
    if (Number.isNaN(this.shortNumber(start, end))) {
      const plain = plainSpelling(scanner.cell(index).trim(), this.type!.spelling)
      return plain === undefined || plain === String(number) ? undefined : detach(plain)
    }
    const isOdd =
      Math.abs(Number(number)) < SMALLEST_PLAIN
        ? end - start > 1
        : scanner.codes[end - 1] === ZERO && this.countDecimals(start, end) > 0
    return isOdd ? detach(scanner.cell(index).replace(',', '.')) : undefined
  }

  private shortNumber(start: number, end: number): number {
    return this.mark === 0 ? NaN : readShortDecimal(this.scanner.codes, start, end, this.mark)
  }

  private readSlowly(): unknown {
    const { scanner, index, type } = this
    let cell = scanner.cell(index)
    if (this.dialect.isPadded && !scanner.isQuoted(index)) cell = cell.trim()
    if (cell === '') return this.empty
    if (this.isNull(cell)) return null
    if (type === undefined) return detach(cell)
    const trimmed = cell.trim()
    return trimmed === '' ? null : (this.toNumber(trimmed, type) ?? detach(cell))
  }

  private isNull(cell: string): boolean {
    const { nulls } = this.dialect
    return nulls.length > 0 && nulls.includes(cell.trim())
  }

  private toNumber(cell: string, { spelling, takes, isExact }: NumberType): unknown {
    const { name } = this
    let number: unknown
    if (isExact) number = parseExactAmount(cell, spelling)
    else if (takes === 'amounts') number = parseAmount(cell, spelling)
    else if (takes === 'quantities' || !(isCodeLike(cell) || isAddress(cell)))
      number = parseNumber(cell, spelling)

    if (number === undefined) {
      this.warnings?.once(
        'misfit-cell',
        () =>
          words`the column ${describe(name)} is read as numbers, but ${describe(cell)} does not fit, and such cells stay text; ${misfitAdvice(name, cell, spelling)}`,
        name,
      )
    } else if (typeof number !== 'bigint') {
      const mayBeRounded = takes !== 'amounts' && cell.length >= SHORTEST_ROUNDED
      if (mayBeRounded && isRounded(cell, spelling, Number(number)))
        this.warnOfRounding(cell, Number(number))
      if (this.isWatched) this.watch(cell, Number(number))
    }
    return number
  }

  private warnOfRounding(cell: string, number: number): void {
    this.warnings?.once(
      'rounded',
      () =>
        words`${describe(cell)} has more digits than a number holds, and is read as ${number}; ${typeOption(this.name, 'decimal')} or ${typeOption(this.name, 'text')} keeps them, and ${typeOption(this.name, 'number')} confirms numbers`,
      this.name,
    )
  }

  /** Clears most short numbers without making their text: whole ones, and those as the sample had them. */
  mayMislead(decimals: number): boolean {
    const { isPointInDoubt, keyDecimals } = this.type!
    return (isPointInDoubt && decimals === 3) || decimals !== (keyDecimals ?? decimals)
  }

  /** Points out a number that is read as the plan says, but may have been meant otherwise. */
  private watch(cell: string, number: number): void {
    const { isPointInDoubt, keyDecimals, spelling } = this.type!
    if (isPointInDoubt && cell.length > 4 && cell.at(-4) === '.') this.watchPoint(cell)
    if (keyDecimals === undefined) return
    const decimals = (spelling === ',' ? /,(\d*)$/ : /\.(\d*)$/).exec(cell)?.[1]!.length ?? 0
    if (decimals < keyDecimals || (decimals > keyDecimals && cell.endsWith('0')))
      this.warnOfSpelling(cell, number)
  }

  /** For a short number. */
  private countDecimals(start: number, end: number): number {
    const { codes } = this.scanner
    let position = end - 1
    while (position > start && codes[position]! >= ZERO && codes[position]! <= NINE) position--
    return codes[position] === this.mark ? end - position - 1 : 0
  }

  private watchPoint(cell: string): void {
    if (parseNumber(cell, ',') === undefined) return
    const outcome = 'is read with a decimal point'
    this.warnings?.once('column-type', () => twoWaysWarning(this.name, outcome, cell), this.name)
  }

  private warnOfSpelling(cell: string, number: number): void {
    this.warnings?.once(
      'key-spelling',
      () =>
        words`the key ${describe(this.name)} is read as numbers, so ${describe(cell)} counts as one with any other spelling of ${number}; ${typeOption(this.name, 'text')} keeps them apart, and ${typeOption(this.name, 'number')} confirms numbers`,
      this.name,
    )
  }
}
