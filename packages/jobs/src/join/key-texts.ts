import { describe, isMissing, isScalar, option, words, type Warn } from '@keyfold/core/internal'
import { plainSpelling } from '@keyfold/formats/internal'
import { exactNumber } from '@keyfold/formats/plugin'
import type { KeyRule } from './key-rule.js'
import { SpellingLog } from './spelling-log.js'

/** Decimals that another spelling could stand for. `007` is a code, and stands for nothing else. */
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/

const LEADING_ZEROS = /^0+(?=\d+$)/

/**
 * One part of a join's key, as text, by its rule. Real numbers, such as JSON has, have no spelling, so
 * a cell matches them by value. The file that may hold such numbers is read first.
 */
export class KeyTexts {
  private readonly log = new SpellingLog()
  private hasRealNumbers = false

  constructor(private readonly rule: KeyRule) {}

  /** `spelling` is that of a number which is not written the usual way. An empty key matches nothing. */
  textOf(file: 0 | 1, value: unknown, spelling: string | undefined): unknown {
    if (isMissing(value) || value === '') return null
    if (!isScalar(value)) return value instanceof Date ? value.toJSON() : value
    const { sources, matches } = this.rule
    const isCell = sources[file] !== undefined
    const isText = typeof value === 'string'
    if (file === 0 && !isCell && !isText && typeof value !== 'boolean') this.hasRealNumbers = true
    const own = spelling ?? String(value)
    const text = isCell || isText ? this.asOtherFileReads(file, own) : own
    const isNumber = !isText && text === own
    const number = isNumber ? String(value) : DECIMAL.test(text) ? String(exactNumber(text)) : text
    if (matches === 'number') return number.replace(LEADING_ZEROS, '')
    if (matches === 'value') return number
    const goesByValue = isCell && this.hasRealNumbers && !this.log.firstMayHave(number, text)
    const key = goesByValue ? number : text
    this.log.add(file, number, key)
    return key
  }

  warnOfSpellings(warn: Warn): void {
    const { column, matches } = this.rule
    const clash = matches === 'text' ? undefined : this.log.findClash()
    if (clash === undefined || column === undefined) return
    const [first, second] = clash.texts.map((text) => describe(text))
    const finding = clash.isOneNumber
      ? `the keys ${first} and ${second} are one number in two spellings, and do not match`
      : `the files spell their keys in two ways, such as ${first} and ${second}, and numbers that are spelt differently do not match`
    const text = words`${finding}; ${option('type', { [column]: 'number' })} matches them, and ${option('type', { [column]: 'text' })} confirms that they differ`
    warn({ code: 'join-key-spelling', path: column, text })
  }

  /**
   * A file of numbers reads the cell `1,50` as `1.50`. The same cell must give the same key in a file
   * that holds it as text, or that does not show what its marks mean.
   */
  private asOtherFileReads(file: 0 | 1, cell: string): string {
    const { sources } = this.rule
    const own = sources[file]?.type ?? 'text'
    const other = sources[1 - file]?.type ?? 'text'
    if (other === 'text') return cell
    const follows = own === 'text' || (own.isPointInDoubt && other.spelling === ',')
    return follows ? (plainSpelling(cell, other.spelling) ?? cell) : cell
  }
}
