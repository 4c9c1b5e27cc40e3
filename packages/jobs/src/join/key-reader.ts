import {
  dateDetails,
  dateOf,
  isExactDecimal,
  isMissing,
  isoText,
  isScalar,
  withTimeRead,
} from '@keyfold/core/internal'
import { parseNumber, plainSpelling } from '@keyfold/formats/internal'
import { exactNumber } from '@keyfold/formats/plugin'
import type { KeyPart, KeyRule, Side } from './key-rule.js'

/** Decimals that another spelling could stand for. `007` is a code, and stands for nothing else. */
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/

/** What counts as a number once the user has declared numbers. */
const DIGITS = /^[-+]?\d+(?:\.\d+)?$/

const STARTS_WITH_DAY = /^\d{4}-\d\d-\d\d/

/** Stands for the spelling of a real number or a date, which finds text in any spelling. */
export const ANY = true

/** One part of a record's key. Two match if their values are equal, and their spellings agree. */
export interface KeyValue {
  /** One text for each number or time, however it is spelt. With `null`, it matches nothing. */
  readonly value: unknown
  /** Absent if it is spelt as `value` is, or if spellings do not count. */
  readonly spelling?: string | typeof ANY
}

/** Reads one part of the key in one file, by its rule. */
export class KeyReader {
  private readonly own: KeyPart
  private readonly other: KeyPart
  /** Whether either file reads the key's cells as numbers. All digits are then taken as its reader takes them. */
  private readonly hasNumberCells: boolean
  /** Whether a real number finds the other file's text in any spelling, and not only in the usual one. */
  private readonly findsAnySpelling: boolean

  constructor(
    private readonly rule: KeyRule,
    side: Side,
  ) {
    this.own = rule.parts[side]
    this.other = rule.parts[side === 'left' ? 'right' : 'left']
    this.hasNumberCells = [this.own, this.other].some(
      ({ source }) => source !== undefined && source.type !== 'text' && !source.type.isExact,
    )
    // Text in JSON, text that is declared, and text that is put together from numbers are meant as text.
    const { source, cells } = this.other
    const isFromText =
      cells.length > 0 &&
      cells.every(({ type, declared }) => type === 'text' && declared === undefined)
    this.findsAnySpelling = rule.matches === 'spelling' && (source !== undefined || isFromText)
  }

  /** `spelling` is that of a cell whose number is not written the usual way. */
  read(value: unknown, spelling: string | undefined): KeyValue {
    if (isMissing(value) || value === '') return { value: null }
    if (typeof value === 'string')
      return this.readTime(value) ?? this.readText(this.asOtherFileReads(value))
    if (value instanceof Date) return { value: usualTime(value), spelling: ANY }
    if (!isScalar(value) && !isExactDecimal(value)) return { value }
    const usual = isExactDecimal(value) ? this.numberIn(String(value)) : String(value)
    if (this.own.source === undefined)
      return this.findsAnySpelling ? { value: usual, spelling: ANY } : { value: usual }
    const cell = spelling ?? usual
    const text = this.asOtherFileReads(cell)
    return text === cell ? this.spelt(usual, cell) : this.readText(text)
  }

  private readTime(text: string): KeyValue | undefined {
    const mayMeetDates = this.own.mayBeDate || this.other.mayBeDate
    if (!mayMeetDates || !STARTS_WITH_DAY.test(text)) return undefined
    const time = withTimeRead(text) as string | Date | { time: number; finer: string }
    if (typeof time === 'string') return undefined
    const value = usualTime(time instanceof Date ? time : dateOf(time.time, 'instant', time.finer))
    return value === text ? { value } : { value, spelling: text }
  }

  private readText(text: string): KeyValue {
    const isNumber =
      (this.rule.matches === 'number' ? DIGITS : DECIMAL).test(text) ||
      this.asCell(text) !== undefined
    return isNumber ? this.spelt(this.numberIn(text), text) : { value: text }
  }

  private numberIn(digits: string): string {
    return String(this.asCell(digits) ?? usualNumber(digits))
  }

  private asCell(text: string): number | undefined {
    return this.hasNumberCells ? parseNumber(text, 'plain') : undefined
  }

  private spelt(value: string, spelling: string): KeyValue {
    const { matches } = this.rule
    if (matches === 'text') return { value: spelling }
    return matches === 'number' || spelling === value ? { value } : { value, spelling }
  }

  /**
   * A file of numbers reads the cell `1,50` as `1.50`. The same cell must give the same key in a file
   * that holds it as text, or that does not show what its marks mean.
   */
  private asOtherFileReads(text: string): string {
    const { own, other } = this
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
function usualNumber(digits: string): string {
  const whole = digits.replace(/^\+/, '').replace(/^(-?)0+(?=\d)/, '$1')
  let end = whole.length
  if (whole.includes('.')) while (whole[end - 1] === '0') end--
  return String(exactNumber(whole.slice(0, whole[end - 1] === '.' ? end - 1 : end)))
}

/** The shortest ISO text for a time in UTC, whatever kind of date holds it. */
function usualTime(date: Date): string | null {
  return isoText(dateOf(date.getTime(), 'day', dateDetails(date)?.finer))
}
