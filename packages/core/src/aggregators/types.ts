import type { ExactDecimal } from '../decimal/exact-decimal.js'
import type { Selected } from '../path/check-types.js'
import type { DecimalLike, IsLoose } from '../path/types.js'

/** The values that an aggregator sees: what the selector gives, less missing and `null`. */
export type Present<T, S> =
  IsLoose<Selected<T, S>> extends true ? unknown : NonNullable<Selected<T, S>>

/** What numeric aggregators take. Text must be wholly a decimal number. */
export type Numeric = number | bigint | string | DecimalLike

/** A total is a bigint only where the field can hold integers that are too long for a number. */
export type Total<Value> =
  number | ([Extract<Value, bigint | string | DecimalLike>] extends [never] ? never : bigint)

/** A sum of nothing but `ExactDecimal`s is one. Where only some values may be, it may be one. */
export type DecimalTotal<Value, Otherwise> = [Extract<Value, ExactDecimal>] extends [never]
  ? Otherwise
  : ExactDecimal | ([Value] extends [ExactDecimal] ? never : Otherwise)

/**
 * A mean or a quantile. Fields of text nearly always hold ordinary numbers, so their type is `number`,
 * although text that spells integers past 2^53 gives a bigint too.
 */
export type Middle<Value> = Total<Exclude<Value, string>>

/** `min` and `max` give a value back as it came, but text that spells a number as that number. */
export type Extreme<Value> = unknown extends Value
  ? number | bigint | Date | string
  : Value extends number
    ? number
    : Value extends bigint
      ? bigint
      : Value extends string
        ? number | bigint | string
        : Extract<Value, object>
