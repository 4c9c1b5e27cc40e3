import {
  describe,
  isExactDecimal,
  isMissing,
  isScalar,
  option,
  withTimeRead,
  words,
  type Warn,
} from '@keyfold/core/internal'
import { plainSpelling } from '@keyfold/formats/internal'
import { exactNumber } from '@keyfold/formats/plugin'
import type { KeyRule } from './key-rule.js'
import { SpellingLog } from './spelling-log.js'

/** Decimals that another spelling could stand for. `007` is a code, and stands for nothing else. */
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/

/** What counts as a number once the user has declared numbers. */
const DIGITS = /^[-+]?\d+(?:\.\d+)?$/

const STARTS_WITH_DAY = /^\d{4}-\d\d-\d\d/

/**
 * One part of a join's key, as text, by its rule. Real numbers and dates have no spelling, so a cell
 * matches them by value. The file that may hold such numbers is read first.
 */
export class KeyTexts {
  private readonly log = new SpellingLog()
  private hasRealNumbers = false

  constructor(private readonly rule: KeyRule) {}

  /** `spelling` is that of a number which is not written the usual way. An empty key matches nothing. */
  textOf(file: 0 | 1, value: unknown, spelling: string | undefined): unknown {
    if (isMissing(value) || value === '') return null
    const { parts, matches, readsTimes } = this.rule
    const isText = typeof value === 'string'
    if (readsTimes && (isText ? STARTS_WITH_DAY.test(value) : value instanceof Date))
      return withTimeRead(value)
    if (!isScalar(value) && !isExactDecimal(value)) return value
    const { source, cells } = parts[file]!
    const isReal = source === undefined && !isText
    if (file === 0 && isReal && typeof value !== 'boolean') this.hasRealNumbers = true
    const own = spelling ?? (isExactDecimal(value) ? usualSpelling(String(value)) : String(value))
    const text = isReal ? own : this.asOtherFileReads(file, own)
    if (matches === 'number')
      return DIGITS.test(text) ? usualSpelling(text) : isText ? text : String(value)
    const isNumber = typeof value === 'number' && text === own
    const number = isNumber ? String(value) : DECIMAL.test(text) ? usualSpelling(text) : text
    const goesByValue =
      cells.length > 0 && this.hasRealNumbers && !this.log.firstMayHave(number, text)
    const key = goesByValue && file === 1 ? number : text
    this.log.add(file, number, key)
    return key
  }

  warnOfSpellings(warn: Warn): void {
    const { column, matches, parts } = this.rule
    const clash = matches === 'text' ? undefined : this.log.findClash()
    if (clash === undefined || column === undefined) return
    const [first, second] = clash.texts.map((text) => describe(text))
    const finding = clash.isOneNumber
      ? `the keys ${first} and ${second} are one number in two spellings, and do not match`
      : `the files spell their keys in two ways, such as ${first} and ${second}, and numbers that are spelt differently do not match`
    const asText = option('type', { [column]: 'text' })
    const advice = parts.some(({ source }) => source !== undefined)
      ? words`${option('type', { [column]: 'number' })} matches them, and ${asText} confirms that they differ`
      : words`the key is computed from a column that is read as numbers, and ${asText} keeps its spelling`
    warn({ code: 'join-key-spelling', path: column, text: [finding, '; ', advice] })
  }

  /**
   * A file of numbers reads the cell `1,50` as `1.50`. The same cell must give the same key in a file
   * that holds it as text, or that does not show what its marks mean.
   */
  private asOtherFileReads(file: 0 | 1, text: string): string {
    const own = this.rule.parts[file]!.cells[0]
    const other = this.rule.parts[1 - file]!.cells[0]?.type ?? 'text'
    if (other === 'text') return text
    const type = own?.type ?? 'text'
    const follows = type === 'text' || (type.isPointInDoubt && other.spelling === ',')
    const isSettled = own?.isPointSure !== false && DECIMAL.test(text)
    return follows && !isSettled ? (plainSpelling(text, other.spelling) ?? text) : text
  }
}

/** The one spelling of a number in digits: as `String` writes it, or else without needless zeros. */
function usualSpelling(digits: string): string {
  const whole = digits.replace(/^\+/, '').replace(/^(-?)0+(?=\d)/, '$1')
  let end = whole.length
  if (whole.includes('.')) while (whole[end - 1] === '0') end--
  return String(exactNumber(whole.slice(0, whole[end - 1] === '.' ? end - 1 : end)))
}
