import { changesAmount, isPrintOf, writtenDigits } from '@keyfold/core/internal'

/** The mark before a number's decimals. The other one, a space or `'` may group its thousands. */
export type Decimal = '.' | ','

export const DECIMALS: readonly Decimal[] = ['.', ',']

/** Where the sample did not say what a comma means, a later `1,500` is not guessed at: it is `plain`. */
export type Spelling = Decimal | 'plain'

const SPELLINGS: Record<Spelling, RegExp> = {
  plain: /^[-+]?(?:0|[1-9]\d*|(?=\.))(?:\.\d+)?(?:[eE][+-]?\d+)?$/,
  '.': /^[-+]?(?:0|[1-9]\d*|[1-9]\d{0,2}([,'’ \u00a0\u202f])\d{3}(?:\1\d{3})*|(?=\.))(?:\.\d+)?(?:[eE][+-]?\d+)?$/,
  ',': /^[-+]?(?:0|[1-9]\d*|[1-9]\d{0,2}([.'’ \u00a0\u202f])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:[eE][+-]?\d+)?$/,
}

/** Below this, a number holds three decimals and more, so rounding its last digits loses no cent. */
const LARGEST_ROUNDED = 1e12

/** Every number can be written with this many digits. */
const MOST_DIGITS = 17

/** The cell as JavaScript would write it, if it spells a number with no leading zero. */
export function toPlain(cell: string, spelling: Spelling): string | undefined {
  const match = SPELLINGS[spelling].exec(cell.trim().replace('\u2212', '-'))
  if (match === null) return undefined
  return (match[1] === undefined ? match[0] : match[0].replaceAll(match[1], '')).replace(',', '.')
}

/** How a cell that was read as a number is written again: with its digits, but no marks between thousands. */
export function plainSpelling(cell: string, spelling: Spelling): string | undefined {
  // A column that is declared to hold numbers also takes `007`.
  const isBare = (spelling === ',' ? /^[-+]?\d+(?:,\d*)?$/ : /^[-+]?\d+(?:\.\d*)?$/).test(cell)
  return isBare ? cell.replace(',', '.') : toPlain(cell, spelling)
}

/** The number that a cell spells, unless it would lose a digit other than a distant decimal. */
export function parseNumber(cell: string, spelling: Spelling): number | undefined {
  const plain = toPlain(cell, spelling)
  if (plain === undefined) return undefined
  const number = Number(plain)
  // An unsafe integer can print as it was typed, and yet be a different number.
  if (/^[-+]?\d+$/.test(plain)) return Number.isSafeInteger(number) ? number : undefined
  if (!Number.isFinite(number)) return undefined
  if (number !== 0 && Math.abs(number) < LARGEST_ROUNDED) return number
  return isPrintOf(plain, number) ? number : undefined
}

/** Whether `number` holds less than the cell says. */
export function isRounded(cell: string, spelling: Spelling, number: number): boolean {
  const plain = toPlain(cell, spelling)
  if (plain === undefined) return false
  const isLong = writtenDigits(plain).length > MOST_DIGITS
  return (isLong && !isPrintOf(plain, number)) || changesAmount(plain, number)
}

/** `+4930123` and `12E3` spell numbers, but are more often a phone number and a code. */
export function isCodeLike(cell: string): boolean {
  return /^(?:\+|\d+E\d+$|\d\d+e\d+$)/.test(cell)
}

/** Whether a number is negative or has a mark, as no code is or has. `+1.5551234567` is a phone. */
export function isQuantity(cell: string): boolean {
  return /[-\u2212.,]/.test(cell) && !/^\+[\d.]{9,}$/.test(cell)
}

/** An IPv4 address. With three digits in each part, it also spells a number in the billions. */
export function isAddress(cell: string): boolean {
  return /^\d{1,3}(?:\.[12]\d\d){3}$/.test(cell) && cell.split('.').every((part) => +part < 256)
}

/** The ways in which people and programs write that a value is missing. */
export function isNullLike(cell: string): boolean {
  return /^(?:#?n[/.]?a\.?|nan|null|nil|none|missing|\\N|[-–—?.:]{1,3})$/i.test(cell)
}
