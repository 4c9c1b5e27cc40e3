import type { Segment } from '@keyfold/core'
import type { DateKind } from '@keyfold/formats/plugin'
import { NOT_FINITE, notJsonIn } from './json-text.js'
import { isPlainDate, isPlainDecimal, refusal, type Plain, type PlainDecimal } from './plain.js'

/** The kinds of value, as messages name them. */
export type Kind = 'booleans' | 'numbers' | 'text' | 'dates' | 'bytes' | 'lists' | 'objects'

/** A nested object with more names than this is a table by key, and not a set of columns. */
const MOST_FIELDS = 1000

/** Other programs give up on schemas that are much deeper. */
const DEEPEST = 32

/** The widest decimal that other programs read has 38 digits. */
export const MOST_DIGITS = 38
const LARGEST_INTEGER = 10n ** BigInt(MOST_DIGITS) - 1n

/** Those that a number holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))

/**
 * What all the values at one place in the rows have been so far. Values that no one Parquet type
 * holds are widened to JSON, if JSON holds them all, and are refused otherwise.
 */
export class Shape {
  readonly path: readonly Segment[]
  /** Absent while there have only been nulls. */
  kind: Kind | undefined
  /** Set once the values need JSON: why, as in "has both numbers and text". */
  widened: string | undefined
  /** For lists, their items. */
  item: Shape | undefined
  /** For objects, their fields. */
  readonly fields = new Map<string, Shape>()
  /** The names of the fields, in the order in which they are written. */
  readonly names: string[] = []
  /** Whether a `number` was not a safe integer. */
  hasFloat = false
  hasDecimal = false
  /** The most digits that a number has had after its point, and that a decimal has had before it. */
  scale = 0
  private wholeDigits = 0
  /** The last decimal whose digits were counted. */
  private lastDecimal: PlainDecimal | undefined
  /** The largest size of a `number`. */
  private largest = 0
  /** The range of the bigints; 0 if there were none. */
  least = 0n
  most = 0n
  private hasNonFinite = false
  /** For dates: their kinds, and the most digits that one has had after its milliseconds. */
  readonly dateKinds = new Set<DateKind>()
  finerDigits = 0

  constructor(path: readonly Segment[]) {
    this.path = path
  }

  add(value: Plain): void {
    if (value === null || this.covers(value)) return
    if (this.widened === undefined) this.widened = this.fit(value)
    if (this.widened === undefined) return
    const misfit = this.forget() ?? notJsonIn(value)
    if (misfit === undefined) return
    throw refusal(
      this.path,
      `${this.widened}, and only JSON can hold that, but not its ${misfit}; cast it to one type first`,
    )
  }

  addAll(values: readonly Plain[]): void {
    for (let index = 0; index < values.length; index++) this.add(values[index]!)
  }

  /** Whether a value is sure to say nothing new. Most are, and then no digits have to be counted. */
  private covers(value: NonNullable<Plain>): boolean {
    if (typeof value === 'string') return this.kind === 'text'
    if (this.kind !== 'numbers') return false
    if (typeof value === 'number') {
      if (!(Math.abs(value) <= this.largest)) return false
      return Number.isInteger(value) || (this.hasFloat && hasAtMostPlaces(value, this.scale))
    }
    const known = this.lastDecimal
    if (known === undefined || !isPlainDecimal(value) || value.scale !== known.scale) return false
    return sizeOf(value.units) <= sizeOf(known.units)
  }

  /** Notes a value. If the values no longer fit one type, it says why. */
  private fit(value: NonNullable<Plain>): string | undefined {
    const kind = kindOf(value)
    this.kind ??= kind
    if (kind !== this.kind) return `has both ${this.kind} and ${kind}`
    if (kind === 'numbers') return this.fitNumber(value as number | bigint | PlainDecimal)
    if (isPlainDate(value)) {
      this.dateKinds.add(value.kind)
      this.finerDigits = Math.max(this.finerDigits, value.finer.length)
    }
    if (kind !== 'lists' && kind !== 'objects') return undefined
    if (this.path.length > DEEPEST) return `is more than ${DEEPEST} levels deep`
    if (value instanceof Map) return this.fitRecord(value)
    this.item ??= new Shape([...this.path, { kind: 'wildcard' }])
    this.item.addAll(value as Plain[])
    return undefined
  }

  private fitNumber(value: number | bigint | PlainDecimal): string | undefined {
    if (typeof value === 'object') {
      this.hasDecimal = true
      this.lastDecimal = value
      this.scale = Math.max(this.scale, value.scale)
      this.wholeDigits = Math.max(this.wholeDigits, countDigits(value.units) - value.scale)
    } else if (typeof value === 'number') {
      this.hasFloat ||= !Number.isSafeInteger(value)
      this.hasNonFinite ||= !Number.isFinite(value)
      if (Math.abs(value) > this.largest) this.largest = Math.abs(value)
      if (!Number.isInteger(value)) this.scale = Math.max(this.scale, placesOf(value))
    } else if (value < this.least) this.least = value
    else if (value > this.most) this.most = value
    if (this.hasDecimal) return this.decimalMisfit()
    if (this.most > LARGEST_INTEGER || this.least < -LARGEST_INTEGER)
      return `has an integer of more than ${MOST_DIGITS} digits`
    const hasBigint = this.least !== 0n || this.most !== 0n
    return this.hasFloat && hasBigint
      ? 'has both big integers and floating-point numbers'
      : undefined
  }

  /** Numbers and bigints among decimals are written as decimals too. */
  private decimalMisfit(): string | undefined {
    if (this.hasNonFinite) return `has both decimals and ${NOT_FINITE}`
    const others = [this.least, this.most, BigInt(Math.trunc(this.largest))].map(countDigits)
    const digits = Math.max(this.wholeDigits, ...others) + this.scale
    return digits > MOST_DIGITS
      ? `has decimals that need more than ${MOST_DIGITS} digits`
      : undefined
  }

  protected createField(name: string): Shape {
    return new Shape([...this.path, name])
  }

  /** A name that the first rows lacked goes before the next one that they had. */
  private fitRecord(record: ReadonlyMap<string, Plain>): string | undefined {
    let fresh = 0
    for (const [name, value] of record) {
      let field = this.fields.get(name)
      if (field === undefined) {
        if (this.path.length > 0 && this.names.length === MOST_FIELDS)
          return `has objects with more than ${MOST_FIELDS} different names`
        field = this.createField(name)
        this.fields.set(name, field)
        this.names.push(name)
        fresh++
      } else if (fresh > 0) {
        const moved = this.names.splice(this.names.indexOf(name))
        for (const each of [...moved.splice(-fresh), ...moved]) this.names.push(each)
        fresh = 0
      }
      field.add(value)
    }
    return undefined
  }

  /** Drops what is known of the inner values, and says what among them JSON cannot hold. */
  private forget(): string | undefined {
    if (this.kind === 'dates' || this.kind === 'bytes') return this.kind
    if (this.hasNonFinite) return NOT_FINITE
    let misfit = this.item?.forget()
    for (const field of this.fields.values()) misfit ??= field.forget()
    this.item = undefined
    this.fields.clear()
    return misfit
  }
}

function kindOf(value: NonNullable<Plain>): Kind {
  if (typeof value === 'string') return 'text'
  if (typeof value === 'boolean') return 'booleans'
  if (typeof value !== 'object' || isPlainDecimal(value)) return 'numbers'
  if (value instanceof Map) return 'objects'
  if (isPlainDate(value)) return 'dates'
  return value instanceof Uint8Array ? 'bytes' : 'lists'
}

function countDigits(whole: bigint): number {
  return whole === 0n ? 0 : String(sizeOf(whole)).length
}

function sizeOf(whole: bigint): bigint {
  return whole < 0n ? -whole : whole
}

/** A quick test that may say no to a number which does have so few digits after its point. */
function hasAtMostPlaces(number: number, places: number): boolean {
  const one = POWERS_OF_TEN[Math.min(places, POWERS_OF_TEN.length - 1)]!
  const units = Math.abs(number) * one
  // No number is spelt with more than 17 digits, and no two decimals of 15 digits share a number.
  return units > 1e16 || (units < 1e15 && Math.round(units) / one === Math.abs(number))
}

/** How many digits a number has after its point, when it is written without an exponent. */
function placesOf(number: number): number {
  const text = String(number)
  const point = text.indexOf('.')
  const exponent = text.indexOf('e')
  if (exponent < 0) return point < 0 ? 0 : text.length - point - 1
  return (point < 0 ? 0 : exponent - point - 1) - Number(text.slice(exponent + 1))
}
