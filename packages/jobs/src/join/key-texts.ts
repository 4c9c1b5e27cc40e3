import {
  describe,
  isExactDecimal,
  isMissing,
  isScalar,
  option,
  words,
  type Warn,
} from '@keyfold/core/internal'
import { plainSpelling } from '@keyfold/formats/internal'
import { exactNumber } from '@keyfold/formats/plugin'
import type { KeyRule } from './key-rule.js'
import { SpellingLog } from './spelling-log.js'
import { TimeKeys } from './time-keys.js'

/** Decimals that another spelling could stand for. `007` is a code, and stands for nothing else. */
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/

/** What counts as a number once the user has declared numbers. */
const DIGITS = /^[-+]?\d+(?:\.\d+)?$/

/**
 * One part of a join's key, as text, by its rule. Real numbers have no spelling, so a cell matches
 * them by value. The file that may hold such numbers is read first.
 */
export class KeyTexts {
  private readonly log = new SpellingLog()
  private readonly times = new TimeKeys()
  private hasRealNumbers = false

  constructor(private readonly rule: KeyRule) {}

  /** `spelling` is that of a number which is not written the usual way. An empty key matches nothing. */
  textOf(file: 0 | 1, value: unknown, spelling: string | undefined): unknown {
    if (isMissing(value) || value === '') return null
    if (value instanceof Date) return this.times.ofDate(file, value)
    if (typeof value === 'string')
      return this.times.ofText(file, value) ?? this.keyOf(file, this.readCell(file, value))
    if (!isScalar(value) && !isExactDecimal(value)) return value
    const usual = isExactDecimal(value) ? usualSpelling(String(value)) : String(value)
    if (this.rule.parts[file]!.source === undefined) {
      if (file === 0 && typeof value !== 'boolean') this.hasRealNumbers = true
      return this.keyOf(file, usual, usual)
    }
    const own = spelling ?? usual
    const text = this.readCell(file, own)
    return this.keyOf(file, text, text === own ? usual : undefined)
  }

  /** `known` is the usual spelling of the number that the text spells, where the file's reader has told it. */
  private keyOf(file: 0 | 1, text: string, known?: string): string {
    const { parts, matches } = this.rule
    const isNumber = (matches === 'number' ? DIGITS : DECIMAL).test(text)
    const number = known ?? (isNumber ? usualSpelling(text) : text)
    if (matches === 'number') return number
    const meetsRealNumbers = file === 1 && this.hasRealNumbers && parts[1]!.cells.length > 0
    const key = meetsRealNumbers && !this.log.firstMayHave(number, text) ? number : text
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
  private readCell(file: 0 | 1, text: string): string {
    const [own, other] = [this.rule.parts[file]!, this.rule.parts[1 - file]!]
    const otherType = other.cells[0]?.type ?? 'text'
    if (otherType === 'text') return text
    const type = own.cells[0]?.type ?? 'text'
    const follows = type === 'text' || (type.isPointInDoubt && otherType.spelling === ',')
    // Only between two cells can `1.125` mean 1125.
    const mayBeGrouped = own.source?.isPointSure === false && other.source !== undefined
    if (!follows || (!mayBeGrouped && DECIMAL.test(text))) return text
    return plainSpelling(text, otherType.spelling) ?? text
  }
}

/** The one spelling of a number in digits: as `String` writes it, or else without needless zeros. */
function usualSpelling(digits: string): string {
  const whole = digits.replace(/^\+/, '').replace(/^(-?)0+(?=\d)/, '$1')
  let end = whole.length
  if (whole.includes('.')) while (whole[end - 1] === '0') end--
  return String(exactNumber(whole.slice(0, whole[end - 1] === '.' ? end - 1 : end)))
}
