import type { Segment } from '@keyfold/core'
import { refusal, type Plain } from './plain.js'

/** The kinds of value, as messages name them. */
export type Kind = 'booleans' | 'numbers' | 'text' | 'dates' | 'bytes' | 'lists' | 'objects'

/** A nested object with more names than this is a table by key, and not a set of columns. */
const MOST_FIELDS = 1000

/** Other programs give up on schemas that are much deeper. */
const DEEPEST = 32

/** The widest decimal that other programs read has 38 digits. */
const LARGEST_INTEGER = 10n ** 38n - 1n

const NOT_FINITE = 'NaN or Infinity'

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
  /** The range of the bigints; 0 if there were none. */
  least = 0n
  most = 0n
  private hasNonFinite = false

  constructor(path: readonly Segment[]) {
    this.path = path
  }

  add(value: Plain): void {
    if (value === null) return
    if (this.widened === undefined) this.widened = this.fit(value)
    if (this.widened === undefined) return
    const misfit = this.forget() ?? notJsonIn(value)
    if (misfit === undefined) return
    throw refusal(
      this.path,
      `${this.widened}, and only JSON can hold that, but not its ${misfit}; cast it to one type first`,
    )
  }

  /** Notes a value. If the values no longer fit one type, it says why. */
  private fit(value: NonNullable<Plain>): string | undefined {
    const kind = kindOf(value)
    this.kind ??= kind
    if (kind !== this.kind) return `has both ${this.kind} and ${kind}`
    if (typeof value === 'number' || typeof value === 'bigint') return this.fitNumber(value)
    if (kind !== 'lists' && kind !== 'objects') return undefined
    if (this.path.length > DEEPEST) return `is more than ${DEEPEST} levels deep`
    if (value instanceof Map) return this.fitRecord(value)
    this.item ??= new Shape([...this.path, { kind: 'wildcard' }])
    for (const item of value as Plain[]) this.item.add(item)
    return undefined
  }

  private fitNumber(value: number | bigint): string | undefined {
    if (typeof value === 'number') {
      if (Number.isSafeInteger(value)) return undefined
      this.hasFloat = true
      this.hasNonFinite ||= !Number.isFinite(value)
    } else if (value < this.least) this.least = value
    else if (value > this.most) this.most = value
    if (this.most > LARGEST_INTEGER || this.least < -LARGEST_INTEGER)
      return 'has an integer of more than 38 digits'
    const hasBigint = this.least !== 0n || this.most !== 0n
    return this.hasFloat && hasBigint
      ? 'has both big integers and floating-point numbers'
      : undefined
  }

  /** A name that the first rows lacked goes before the next one that they had. */
  private fitRecord(record: ReadonlyMap<string, Plain>): string | undefined {
    let fresh = 0
    for (const [name, value] of record) {
      let field = this.fields.get(name)
      if (field === undefined) {
        if (this.path.length > 0 && this.names.length === MOST_FIELDS)
          return `has objects with more than ${MOST_FIELDS} different names`
        field = new Shape([...this.path, name])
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
  if (typeof value !== 'object') return 'numbers'
  if (value instanceof Map) return 'objects'
  if (value instanceof Date) return 'dates'
  return value instanceof Uint8Array ? 'bytes' : 'lists'
}

function notJsonIn(value: Plain): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : NOT_FINITE
  if (typeof value !== 'object' || value === null) return undefined
  if (value instanceof Date || value instanceof Uint8Array) return kindOf(value)
  for (const inner of value.values()) {
    const misfit = notJsonIn(inner)
    if (misfit !== undefined) return misfit
  }
  return undefined
}
