import type { Selected } from '../path/check-types.js'
import type { IsLoose } from '../path/types.js'

/** The values that an aggregator sees: what the selector gives, less missing and `null`. */
export type Present<T, S> =
  IsLoose<Selected<T, S>> extends true ? unknown : NonNullable<Selected<T, S>>

/** What numeric aggregators take. Text must be wholly a decimal number. */
export type Numeric = number | bigint | string

/** A total is a bigint only where the field can hold bigints, or long integers as text. */
export type Total<Value> =
  number | ([Extract<Value, bigint | string>] extends [never] ? never : bigint)

/** `min` and `max` give dates and bigints back as they are, and all else as a number. */
export type Extreme<Value> = unknown extends Value
  ? number | bigint | Date
  : Value extends Date
    ? Date
    : Value extends bigint
      ? bigint
      : Total<Value>
