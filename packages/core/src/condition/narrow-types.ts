/** What a condition tells the compiler about the records that meet it. */
import type { Descent, Wildcard } from '../path/segment.js'
import type { At, IsLoose, Opaque, Segments } from '../path/types.js'
import type { Filled } from '../path/write-types.js'

/**
 * The members of `T` that can meet the condition, with the paths that must be `defined` filled in.
 * A test that the compiler cannot follow narrows nothing. Nor does one that no member can meet:
 * that is a search for records that are not what their type says.
 */
export type Meeting<T, C> = [Members<T, C>] extends [never] ? T : Members<T, C>

type Members<T, C> =
  IsLoose<T> extends true
    ? T
    : string extends keyof C
      ? T
      : T extends unknown
        ? false extends Verdicts<T, C>
          ? never
          : Narrower<T, Filled<T, DefinedPaths<T, C>>>
        : never

/** Keeps a type's name where nothing was filled in, and a class's private members where some was. */
type Narrower<T, Full> = [T] extends [Full] ? T : [Full] extends [T] ? Full : T & Full

/** Whether one member of a union can meet each part of the condition. */
type Verdicts<T, C> = {
  [K in keyof C]-?: K extends 'not' | Optional<C>
    ? true
    : K extends 'anyOf'
      ? CanMeetOne<T, C[K]>
      : IsDefinite<Segments<T, K>> extends true
        ? CanPass<At<T, Segments<T, K>>, C[K]>
        : true
}[keyof C]

/** The parts of a condition that may not be there. */
type Optional<C> = { [K in keyof C]-?: object extends Pick<C, K> ? K : never }[keyof C]

type CanMeetOne<T, Choices> = Choices extends readonly (infer Choice)[]
  ? [Choice extends unknown ? Members<T, Choice> : never] extends [never]
    ? false
    : true
  : true

type IsDefinite<Path> = Path extends readonly (infer Segment)[]
  ? [Extract<Segment, Wildcard | Descent | Opaque>] extends [never]
    ? true
    : false
  : false

/** The values that can tell the members of a union apart. */
type Tag = string | number | boolean | null | undefined

/** Missing equals `null`. */
type AsKey<Value> = Value extends undefined ? null : Value

type CanPass<Value, Test> = [Value] extends [Tag]
  ? [AsKey<Value> & Allowed<Test>] extends [never]
    ? false
    : [Exclude<AsKey<Value>, Refused<Test>>] extends [never]
      ? false
      : true
  : true

/** The only values that pass a test, as far as that is known. */
type Allowed<Test> = [Test] extends [Tag]
  ? AsKey<Test>
  : [Test] extends [{ readonly eq: infer Operand extends Tag }]
    ? AsKey<Operand>
    : [Test] extends [{ readonly in: readonly (infer Member extends Tag)[] }]
      ? AsKey<Member>
      : [Test] extends [{ readonly defined: false }]
        ? null
        : unknown

/** Values that surely fail it. An operand that may be one of several rules none of them out. */
type Refused<Test> =
  | ([Test] extends [{ readonly ne: infer Operand }] ? Single<Operand> : never)
  | ([Test] extends [{ readonly notIn: infer Members }] ? EachSingle<Members> : never)
  | ([Test] extends [{ readonly defined: true }] ? null : never)

type EachSingle<List> = List extends readonly [infer First, ...infer Rest]
  ? Single<First> | EachSingle<Rest>
  : never

/** The type if it has just one value, such as `'click'`. */
type Single<Value, All = Value> = Value extends Tag
  ? [All] extends [Value]
    ? string extends Value
      ? never
      : number extends Value
        ? never
        : Value
    : never
  : never

/** Under a wildcard one match is enough, which says nothing of the others. */
type DefinedPaths<T, C> = {
  [K in keyof C]-?: K extends 'anyOf' | 'not' | Optional<C>
    ? never
    : null extends Refused<C[K]>
      ? IsDefinite<Segments<T, K>> extends true
        ? Segments<T, K>
        : never
      : never
}[keyof C]
