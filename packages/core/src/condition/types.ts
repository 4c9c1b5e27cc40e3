import type { PathMistake, Report } from '../path/check-types.js'
import type { DecimalLike, Instances, IsLoose, Match } from '../path/types.js'

/** Tests of one value. All that are given must hold. */
export interface Operators<Value = unknown> {
  readonly eq?: Value | null
  readonly ne?: Value | null
  readonly gt?: Bound<Value>
  readonly gte?: Bound<Value>
  readonly lt?: Bound<Value>
  readonly lte?: Bound<Value>
  readonly in?: readonly (Value | null)[]
  readonly notIn?: readonly (Value | null)[]
  /** Text holds this text, or a list holds this item. */
  readonly contains?: unknown
  readonly matches?: string | RegExp
  /** Flags for `matches`. */
  readonly flags?: string
  /** The key is there, whatever it holds. */
  readonly exists?: boolean
  /** The key is there, and its value is not `null`. */
  readonly defined?: boolean
}

/** A literal type is compared with any value of its kind, and a time with any form of one. */
type Bound<Value> = unknown extends Value
  ? number | bigint | string | object
  : Value extends number | bigint | DecimalLike
    ? number | bigint | DecimalLike
    : Value extends string | Date
      ? string | Date | Time
      : Value extends object
        ? object
        : never

/** A time of luxon or Temporal. */
type Time = { toMillis(): number } | { readonly epochMilliseconds: number }

/** Paths, each with a value or operators; and `anyOf` and `not`, which combine conditions. */
export interface Condition {
  readonly anyOf?: readonly Condition[]
  readonly not?: Condition
  readonly [path: string]: unknown
}

/** Checks each path of a condition, and the values that it is compared with. */
export type CheckCondition<T, C> = C extends (record: never) => unknown
  ? unknown
  : {
      readonly [K in keyof C]: K extends 'anyOf'
        ? CheckEach<T, C[K]>
        : K extends 'not'
          ? CheckCondition<T, C[K]>
          : string extends K
            ? unknown
            : [PathMistake<T, K>] extends [never]
              ? Test<Match<T, K>, C[K]>
              : PathMistake<T, K>
    }

type CheckEach<T, List> = { readonly [Index in keyof List]: CheckCondition<T, List[Index]> }

type Test<Value, Given> = Given extends Date | Instances<Given> | readonly unknown[]
  ? Comparable<Value, Given>
  : Given extends object
    ? Operators<Frozen<Value>> & Report<UnknownOperator<Exclude<keyof Given, keyof Operators>>>
    : Comparable<Value, Given>

type Comparable<Value, Given> = Given extends Frozen<Value> | null | undefined
  ? unknown
  : Value extends Given
    ? unknown
    : { readonly fieldHas: Value }

type UnknownOperator<Name> = Name extends unknown
  ? { readonly noSuchOperator: Name; readonly validOperators: keyof Operators }
  : never

/** Literals in a condition are inferred as read-only. */
type Frozen<Value> = [Value] extends [never]
  ? unknown
  : IsLoose<Value> extends true
    ? unknown
    : Value extends readonly (infer Item)[]
      ? readonly Frozen<Item>[]
      : Value extends Date | Time
        ? Date | Time | string
        : Value extends DecimalLike
          ? DecimalLike | number | bigint
          : Value extends object
            ? object
            : Value
