/**
 * What a path reads, at compile time. Only the path that was written is followed; listing all of a
 * type's paths would exhaust the compiler on large or recursive types.
 */
import type { ExactDecimal } from '../decimal/exact-decimal.js'
import type { Descent, Wildcard } from './segment.js'

/** Nothing is known of `unknown` or `any`, so every path into them is allowed. */
export type IsLoose<T> = unknown extends T ? true : false

/** Shows an intersection or mapped type as the plain object it amounts to. */
export type Simplify<T> = { [K in keyof T]: T[K] } & {}

/** Values that paths do not enter. */
export type Leaf =
  string | number | bigint | boolean | symbol | null | undefined | Date | ExactDecimal

/** Our own decimal, one of decimal.js, big.js or bignumber.js, or one of bson's numbers. */
export type DecimalLike =
  | ExactDecimal
  | (object & { toExponential(): string })
  | { readonly _bsontype: 'Long' | 'Timestamp' | 'Decimal128' | 'Double' | 'Int32' }

/** Those of the values that have a method, which is all that tells an instance from plain data. */
export type Instances<Value> = Value extends readonly unknown[]
  ? never
  : Value extends object
    ? [Extract<Value[keyof Value], (...args: never) => unknown>] extends [never]
      ? never
      : Value
    : never

/** The rest of a path that the compiler cannot see, such as a plain `string`. */
export interface Opaque {
  readonly kind: 'opaque'
}

/** A path's segments. Text after a descent is not parsed: it could match anything. */
export type Parse<P> = P extends readonly unknown[]
  ? number extends P['length']
    ? [Opaque]
    : [...P]
  : string extends P
    ? [Opaque]
    : P extends '$'
      ? []
      : P extends `$${infer Rest extends `.${string}` | `[${string}`}`
        ? ParseRest<Rest>
        : ParseRest<P extends `[${string}` | `..${string}` ? P : `.${P & string}`>

type ParseRest<Text, Done extends unknown[] = []> = Text extends ''
  ? Done
  : Text extends `..${string}`
    ? [...Done, Descent]
    : Text extends `["${infer Name}"]${infer Rest}` | `['${infer Name}']${infer Rest}`
      ? ParseRest<Rest, [...Done, Name]>
      : Text extends `[*]${infer Rest}`
        ? ParseRest<Rest, [...Done, Wildcard]>
        : Text extends `[${infer Index extends number}]${infer Rest}`
          ? ParseRest<Rest, [...Done, Index]>
          : Text extends `.${infer Tail}`
            ? ParseName<Tail, Before<Before<Tail, '.'>, '['>, Done>
            : [...Done, Opaque]

type Before<Text, Mark extends string> = Text extends `${infer Head}${Mark}${string}` ? Head : Text

type ParseName<Text, Name, Done extends unknown[]> = string extends Name
  ? [...Done, Opaque]
  : Text extends `${Name & string}${infer Rest}`
    ? ParseRest<Rest, [...Done, Name extends '*' ? Wildcard : Name]>
    : [...Done, Opaque]

/** The segments of `P` in `T`: one name, if `T` has a flat field that is spelt like the path. */
export type Segments<T, P> = P extends `${string}${'.' | '['}${string}`
  ? P extends KnownNames<T>
    ? [P]
    : Parse<P>
  : Parse<P>

/** The declared field names of any member of `T`, without index signatures. */
export type KnownNames<T> = T extends Leaf | readonly unknown[]
  ? never
  : keyof { [K in keyof T as string extends K ? never : K]: 0 }

/** What one segment finds in `T`, for each member of a union; `never` where it finds nothing. */
export type Found<T, Key> = T extends Leaf
  ? never
  : T extends ReadonlyMap<unknown, infer Value>
    ? Value | undefined
    : T extends readonly unknown[]
      ? FoundInList<T, Key>
      : FoundInObject<T, Key>

type FoundInList<T extends readonly unknown[], Key> = Key extends 'length'
  ? T['length']
  : Key extends Wildcard
    ? T[number]
    : Key extends number | `${number}`
      ? // A tuple knows what it has at an index; any other list may be too short.
        `${Key}` extends keyof T
        ? T[`${Key}`]
        : T[number] | undefined
      : never

type FoundInObject<T, Key> = [keyof T] extends [never]
  ? unknown // `object` and `{}` say nothing of their fields.
  : Key extends Wildcard
    ? T[keyof T]
    : Key extends string
      ? Key extends keyof T
        ? T[Key] | (Key extends KnownNames<T> ? never : undefined)
        : Key extends `${infer Index extends number & keyof T}`
          ? T[Index] | (number extends keyof T ? undefined : never)
          : string extends Key
            ? unknown
            : never
      : never

/** Like `Found`, but `undefined` where it finds nothing. */
type Child<T, Key> = T extends unknown
  ? [Found<T, Key>] extends [never]
    ? undefined
    : Found<T, Key>
  : never

/** The type at the end of the segments. */
export type At<T, Path> =
  IsLoose<T> extends true
    ? unknown
    : Path extends readonly [infer Key, ...infer Rest]
      ? Key extends Descent | Opaque
        ? unknown
        : At<Child<T, Key>, Rest>
      : T

type MatchesMany<Path> = Path extends readonly unknown[]
  ? [Extract<Path[number], Wildcard | Descent>] extends [never]
    ? false
    : true
  : false

/** The type of one match of a path. */
export type Match<T, P> = Exclude<At<T, Segments<T, P>>, undefined>

/** What reading the path `P` gives for a `T`: the value, or for a wildcard the list of matches. */
export type Get<T, P> = P extends unknown
  ? MatchesMany<Segments<T, P>> extends true
    ? Match<T, P>[]
    : At<T, Segments<T, P>>
  : never

export type GetAll<T, P> = Match<T, P>[]

/** `Value`, with `Fallback` in place of `undefined`. */
export type OrElse<Value, Fallback> = Value extends undefined ? Fallback : Value

/** The last name in a path, which is what a key read from it is called. */
export type LastName<Path> = Path extends readonly [...infer Rest, infer Last]
  ? Last extends string
    ? Last
    : Last extends Opaque | Descent
      ? string
      : LastName<Rest>
  : 'key'
