import { describe, keepsDigits } from '@keyfold/core/internal'
import type { Warn } from '../parser.js'
import { readShortDecimal } from '../slices.js'

/** The mark before a number's decimals. The other one, a space or `'` may group its thousands. */
export type Decimal = '.' | ','

/** Where the sample did not say what a comma means, a later `1,500` is not guessed at: it is `plain`. */
export type Spelling = Decimal | 'plain'

export type ColumnType = Spelling | 'text'

const SPELLINGS: Record<Spelling, RegExp> = {
  plain: /^-?(?:0|[1-9]\d*|(?=\.))(?:\.\d+)?(?:[eE][+-]?\d+)?$/,
  '.': /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}([,'’ \u00a0\u202f])\d{3}(?:\1\d{3})*|(?=\.))(?:\.\d+)?(?:[eE][+-]?\d+)?$/,
  ',': /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}([.'’ \u00a0\u202f])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:[eE][+-]?\d+)?$/,
}

/** The number that a cell spells, unless it has a leading zero or would lose a digit. */
export function parseNumber(cell: string, spelling: Spelling): number | undefined {
  const match = SPELLINGS[spelling].exec(cell.trim().replace('\u2212', '-'))
  if (match === null) return undefined
  const plain = (match[1] === undefined ? match[0] : match[0].replaceAll(match[1], '')).replace(
    ',',
    '.',
  )
  const number = Number(plain)
  // An unsafe integer can print as it was typed, and yet be a different number.
  const isUnsafe = /^-?\d+$/.test(plain) && !Number.isSafeInteger(number)
  return Number.isFinite(number) && !isUnsafe && keepsDigits(plain, number) ? number : undefined
}

/** What a column's sampled cells allow. */
interface Evidence {
  readonly fits: readonly Decimal[]
  /** A cell that is more than digits, so that the mark matters. */
  readonly marked: string | undefined
  /** The mark, if a cell has decimals that can be read in one way only. */
  readonly proves: Decimal | undefined
}

/**
 * Each column's type. A column is numeric only if all its sampled cells are. Where they could be
 * read in two ways (`1,234`), or be something else (`10.200.100.200`), the other columns decide; if
 * they cannot, a warning says what was done.
 */
export function inferTypes(
  names: readonly string[],
  rows: readonly (readonly string[])[],
  {
    delimiter,
    decimal,
    textColumns,
  }: { delimiter: string; decimal?: Decimal; textColumns: readonly string[] },
  warn: Warn,
): ColumnType[] {
  const columns = names.map((_, index) => examine(rows, index))
  const proven = new Set(columns.flatMap(({ proves }) => proves ?? []))
  // Between commas, "1,5" is as likely a list as a number.
  if (delimiter === ',') proven.delete(',')
  const agreed = decimal ?? (proven.size === 1 ? [...proven][0] : undefined)

  return columns.map(({ fits, marked, proves }, index): ColumnType => {
    if (textColumns.includes(names[index]!) && fits.length > 0) return 'text'
    if (agreed !== undefined && fits.includes(agreed)) return agreed
    if (fits.length === 0) return typeOfMixed(names[index]!, rows, index, decimal, warn)
    if (decimal !== undefined) return 'text'
    if (marked === undefined) return 'plain'
    if (proves !== undefined && proven.has(proves)) return proves
    // Such as 1.234 between commas or tabs, where nobody means a thousand.
    const isPlain = fits.includes('.') && /^[^,'’\s]*$/.test(marked)
    if (isPlain && delimiter !== ';') return 'plain'
    const outcome = isPlain ? 'is read with a decimal point' : 'stays text'
    warn({
      topic: `decimal ${index}`,
      text: `the column ${describe(names[index])} ${outcome}, as ${describe(marked)} can be read in more than one way; settle it with --decimal . or --decimal ,`,
    })
    return isPlain ? 'plain' : 'text'
  })
}

const LIKE_A_NUMBER = /^[-\u2212]?\d[\d.,]*$/

/**
 * One `n/a` makes text of a whole column, unless the user has said how numbers are written. Codes
 * with leading zeros are text on purpose.
 */
function typeOfMixed(
  name: string,
  rows: readonly (readonly string[])[],
  index: number,
  decimal: Decimal | undefined,
  warn: Warn,
): ColumnType {
  const filledIn = (some: typeof rows): string[] =>
    some.map((row) => row[index]?.trim() ?? '').filter(Boolean)
  if (!filledIn(rows.slice(0, 50)).some((cell) => LIKE_A_NUMBER.test(cell))) return 'text'
  const filled = filledIn(rows)
  const others = filled.filter((cell) => !LIKE_A_NUMBER.test(cell))
  const allFit = (mark: Decimal): boolean =>
    filled.every((cell) => !LIKE_A_NUMBER.test(cell) || parseNumber(cell, mark) !== undefined)
  if (others.length === 0 || others.length * 2 > filled.length || !(allFit('.') || allFit(',')))
    return 'text'
  if (decimal !== undefined && allFit(decimal)) return decimal
  const text = `the column ${describe(name)} is mostly numbers, but stays text because of ${describe(others[0])}; with --decimal . or --decimal , its numbers are read as numbers`
  warn({ topic: `mixed ${name}`, text })
  return 'text'
}

function examine(rows: readonly (readonly string[])[], index: number): Evidence {
  let fits: Decimal[] = ['.', ',']
  let marked: string | undefined
  const decimals = new Set<Decimal>()
  for (const row of rows) {
    const cell = row[index]?.trim() ?? ''
    if (cell === '') continue
    // Short whole numbers fit any mark, and short decimals add nothing once the point is proven.
    const isShort = !Number.isNaN(readShortDecimal(cell, 0, cell.length))
    if (
      isShort &&
      (!cell.includes('.') || (fits.length === 1 && fits[0] === '.' && decimals.has('.')))
    )
      continue
    fits = fits.filter((mark) => parseNumber(cell, mark) !== undefined)
    if (fits.length === 0) break
    if (marked === undefined || /[,'’\s]/.test(cell)) marked = cell
    for (const mark of fits) if (cell.includes(mark)) decimals.add(mark)
  }
  const proves = fits.length === 1 && decimals.has(fits[0]!) ? fits[0] : undefined
  return { fits, marked, proves }
}
