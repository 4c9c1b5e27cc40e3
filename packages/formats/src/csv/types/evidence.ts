import { detach } from '../../slices.js'
import { bareAmount } from './amounts.js'
import {
  DECIMALS,
  isAddress,
  isCodeLike,
  isNullLike,
  isQuantity,
  parseNumber,
  toPlain,
  type Decimal,
} from './numbers.js'

/** What the sampled cells of one column show. It is small, so a run can keep it for every file. */
export interface Evidence {
  /** How many cells are numbers, with either mark. */
  numbers: number
  /** The marks with which all of those can be read. */
  fits: readonly Decimal[]
  /** The mark, if a number can be read in one way only. */
  proves?: Decimal
  /** A number that is more than digits, so that the mark matters. */
  marked?: string
  /** With each mark, the fewest decimals that a number has. */
  fewestAfterPoint: number
  fewestAfterComma: number
  hasQuantity: boolean
  /** How many of the numbers could be IP addresses. */
  addresses: number
  /** How many could be phone numbers, such as `612 345 678`. */
  phones: number
  /** The numbers that could be codes, and the first of them. */
  codeLike: number
  firstCodeLike?: string
  /** Whether a cell has digits and marks alone and is still no number, such as `007`. */
  hasCode: boolean
  /** Such a cell that looks like money, with more digits than a number holds. */
  longAmount?: string
  /** How many cells are other text, how many of those are amounts such as `$5`, and the first few. */
  words: number
  amounts: number
  readonly firstWords: string[]
}

/** With more kinds of word than this, a column's words are not just ways to say "missing". */
export const MOST_NULL_WORDS = 3

/** A column that starts with this many words, and no number, is text. */
const ENOUGH_WORDS = 50

/** Gives `undefined` for a cell that is no number with that mark. */
type ReadNumber = (cell: string, mark: Decimal) => unknown

const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/
const LIKE_A_NUMBER = /^[-+\u2212]?\d(?:[\d.,]*\d)?$/

/** Looks at a column's cells. In one that is declared to hold numbers, `$5` counts as 5. */
export function examineColumn(
  rows: readonly { readonly cells: readonly string[] }[],
  index: number,
  nulls: readonly string[],
  isDeclared: boolean,
): Evidence {
  const evidence: Evidence = {
    numbers: 0,
    fits: DECIMALS,
    proves: undefined,
    marked: undefined,
    fewestAfterPoint: Infinity,
    fewestAfterComma: Infinity,
    hasQuantity: false,
    addresses: 0,
    phones: 0,
    codeLike: 0,
    hasCode: false,
    words: 0,
    amounts: 0,
    firstWords: [],
  }
  let blankLines: string | undefined
  for (const { cells } of rows) {
    const cell = cells[index]?.trim() ?? ''
    if (cell === '' && /[\r\n]/.test(cells[index] ?? '')) blankLines = cells[index]
    if (cell === '' || (nulls.length > 0 && nulls.includes(cell))) continue
    addCell(
      evidence,
      isDeclared ? (bareAmount(cell) ?? cell) : cell,
      isDeclared ? toPlain : parseNumber,
    )
    const isText = evidence.numbers === 0 && evidence.words >= ENOUGH_WORDS
    if (!isDeclared && (evidence.hasCode || (isText && !hasOnlyNullWords(evidence)))) break
  }
  // Spaces pad an empty cell, but a line end was quoted on purpose, and is text.
  if (blankLines !== undefined && evidence.numbers === 0) addOther(evidence, blankLines)
  return evidence
}

export function hasOnlyNullWords({ firstWords }: Evidence): boolean {
  return firstWords.length <= MOST_NULL_WORDS && firstWords.every(isNullLike)
}

function addCell(evidence: Evidence, cell: string, read: ReadNumber): void {
  // Short whole numbers fit any mark, and short decimals add little once the point is proven.
  const isShort = cell.length <= 15 && PLAIN_DECIMAL.test(cell)
  const point = cell.indexOf('.')
  if (!isShort || (point >= 0 && evidence.proves !== '.')) {
    const fits = DECIMALS.filter((mark) => read(cell, mark) !== undefined)
    if (fits.length === 0) return addOther(evidence, cell)
    addSpelling(evidence, cell, fits)
  }
  const comma = isShort ? -1 : cell.indexOf(',')
  evidence.numbers++
  evidence.hasQuantity ||= isShort ? point >= 0 || cell[0] === '-' : isQuantity(cell)
  evidence.fewestAfterPoint = Math.min(evidence.fewestAfterPoint, countAfter(cell, point))
  evidence.fewestAfterComma = Math.min(evidence.fewestAfterComma, countAfter(cell, comma))
}

function countAfter(cell: string, mark: number): number {
  return mark < 0 ? 0 : cell.length - mark - 1
}

function addSpelling(evidence: Evidence, cell: string, fits: readonly Decimal[]): void {
  evidence.fits = evidence.fits.filter((mark) => fits.includes(mark))
  if (isAddress(cell)) evidence.addresses++
  if (/^\d{3}[ .]\d{3}[ .]\d{3}$/.test(cell)) evidence.phones++
  if (isCodeLike(cell)) {
    evidence.codeLike++
    evidence.firstCodeLike ??= detach(cell)
  }
  if (/[,'’\s]/.test(cell) || (evidence.marked === undefined && cell.includes('.')))
    evidence.marked = detach(cell)
  // `1,234,567` has no decimals, but as a list it would be a strange one.
  const isProof = fits.length === 1 && (cell.includes(fits[0]!) || /^-?\d\d?,\d+,/.test(cell))
  if (isProof) evidence.proves = fits[0]
}

function addOther(evidence: Evidence, cell: string): void {
  if (LIKE_A_NUMBER.test(cell)) {
    evidence.hasCode = true
    if (/^-?[1-9][\d.,]{13,}[.,]\d{2,}$/.test(cell) && isAmount(cell, toPlain))
      evidence.longAmount ??= detach(cell)
    return
  }
  const { firstWords } = evidence
  evidence.words++
  if (isAmount(cell, parseNumber)) evidence.amounts++
  if (firstWords.length <= MOST_NULL_WORDS && !firstWords.includes(cell))
    firstWords.push(detach(cell))
}

function isAmount(cell: string, read: ReadNumber): boolean {
  const bare = bareAmount(cell)
  return bare !== undefined && DECIMALS.some((mark) => read(bare, mark) !== undefined)
}
