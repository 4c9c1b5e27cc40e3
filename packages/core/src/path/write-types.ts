/** What writing to paths makes of a type. All the changes of one step are applied together. */
import type { Descent, Wildcard } from './segment.js'
import type { At, IsLoose, KnownNames, Leaf, Opaque, Segments, Simplify } from './types.js'

/** As a new value: the field goes. */
export interface Gone {
  readonly '~gone': true
}

/** As a new value: what was there may stay. */
export interface Stays {
  readonly '~stays': true
}

/** A new value for the path `P` in `T`. */
export type Change<T, P, Value> = P extends unknown ? { at: Segments<T, P>; value: Value } : never

/** A value that is written unless it is missing. */
export type IfPresent<Value> = Value extends undefined ? Stays : Value

/** Makes the fields that can be `undefined` optional, as they are then left out. */
export type WithOptional<Fields> = Simplify<
  { [K in keyof Fields as undefined extends Fields[K] ? never : K]: Fields[K] } & {
    [K in keyof Fields as undefined extends Fields[K] ? K : never]?: Exclude<Fields[K], undefined>
  }
>

/** `T` after a union of changes. It is `unknown` if `T` is, or if a change could land anywhere. */
export type Write<T, Changes> = [Changes] extends [never]
  ? T
  : [Extract<Changes, { at: [] }>] extends [never]
    ? IsLoose<T> extends true
      ? unknown
      : [Extract<Heads<Changes>, Opaque | Descent>] extends [never]
        ? WriteInside<T, Changes>
        : unknown
    : Replace<T, ValueOf<Extract<Changes, { at: [] }>>>

type ValueOf<Changes> = Changes extends { value: infer Value } ? Value : never

type Heads<Changes> = Changes extends { at: [infer Head, ...unknown[]] } ? Head : never

/** The changes that go through `Key`, without that first segment. */
type Under<Changes, Key> = Changes extends { at: [Key, ...infer Rest]; value: infer Value }
  ? { at: Rest; value: Value }
  : never

/** A value that is written over one that goes wins: that is a swap of two names. */
type Replace<Old, New> =
  IsLoose<New> extends true
    ? unknown
    : [New] extends [Gone]
      ? Gone
      : New extends Stays
        ? Old
        : Exclude<New, Gone>

type WriteInside<T, Changes> = T extends null | undefined
  ? Create<T, Changes>
  : T extends Leaf | ReadonlyMap<unknown, unknown>
    ? T
    : T extends readonly (infer Item)[]
      ? WriteItems<Item, Changes>[]
      : [Extract<Heads<Changes>, Wildcard>] extends [never]
        ? WriteFields<T, Changes>
        : { [K in keyof T]: Exclude<Write<T[K], Under<Changes, K | Wildcard>>, Gone> }

/** Removing makes no containers, and nor does a value that turns out to be missing. */
type Create<Nothing, Changes> = [ValueOf<Changes>] extends [Gone]
  ? Nothing
  : [Extract<Heads<Changes>, Wildcard>] extends [never]
    ? | ([Heads<Changes>] extends [number]
          ? Write<undefined, Under<Changes, number>>[]
          : WriteFields<object, Changes>)
      | ([Certain<Changes>] extends [never] ? Nothing : never)
    : Nothing

type Certain<Changes> = Changes extends { value: infer Value }
  ? Stays extends Value
    ? never
    : Changes
  : never

/** A wildcard changes every item; an index, only some. */
type WriteItems<Item, Changes> = Exclude<
  | Write<Item, Under<Changes, Wildcard>>
  | ([Under<Changes, number>] extends [never] ? never : Write<Item, Under<Changes, number>>),
  Gone
>

type WriteFields<T, Changes, Names extends string = Heads<Changes> & string> = Simplify<
  { [K in keyof T as K extends Names ? never : K]: T[K] } & WithOptional<
    WithoutGone<{
      [K in Names]: Write<K extends keyof T ? T[K] : undefined, Under<Changes, K>>
    }>
  >
>

type WithoutGone<Fields> = {
  [K in keyof Fields as [Fields[K]] extends [Gone] ? never : K]: Fields[K]
}

export type SetAt<T, P, Value> = Write<T, Change<T, P, Value>>

export type RemoveAt<T, P> = Write<T, Change<T, P, Gone>>

/** The value that `update` hands to its function. */
export type Current<T, P> = At<T, Segments<T, P>>

/** `T` with only a union of parsed paths. */
export type Only<T, Paths> = [] extends Paths
  ? T
  : IsLoose<T> extends true
    ? unknown
    : Extract<FirstOf<Paths>, Opaque | Descent> extends never
      ? OnlyInside<T, Paths>
      : unknown

type FirstOf<Paths> = Paths extends [infer Head, ...unknown[]] ? Head : never

type RestOf<Paths, Key> = Paths extends [Key, ...infer Rest] ? Rest : never

type OnlyInside<T, Paths> = T extends Leaf
  ? undefined
  : T extends ReadonlyMap<infer Key, infer Value>
    ? Map<Key, Only<Value, RestOf<Paths, unknown>>>
    : T extends readonly (infer Item)[]
      ? Only<Item, RestOf<Paths, number | Wildcard>>[]
      : Wildcard extends FirstOf<Paths>
        ? { [K in keyof T]: Only<T[K], RestOf<Paths, K | Wildcard>> }
        : OnlyFields<{
            [K in FirstOf<Paths> & keyof T]: Only<
              T[K] | (K extends KnownNames<T> ? never : undefined),
              RestOf<Paths, K>
            >
          }>

/** An object appears only if something is kept in it. */
type OnlyFields<Fields> =
  WithOptional<Fields> | (object extends WithOptional<Fields> ? undefined : never)

/** `T` where each of the paths, and all on the way to it, is there and is not `null`. */
export type Filled<T, Paths> = [Paths] extends [never]
  ? T
  : IsLoose<T> extends true
    ? T
    : T extends null | undefined
      ? never
      : [FirstOf<Paths>] extends [never]
        ? T
        : T extends Leaf | ReadonlyMap<unknown, unknown>
          ? T
          : T extends readonly (infer Item)[]
            ? Wildcard extends FirstOf<Paths>
              ? Filled<Item, RestOf<Paths, Wildcard>>[]
              : T
            : Simplify<
                Omit<T, FirstOf<Paths> & string> & {
                  [K in FirstOf<Paths> & keyof T]: Filled<T[K], RestOf<Paths, K>>
                }
              >
