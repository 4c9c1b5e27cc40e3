import type { CheckBy } from '../key/by-types.js'
import type { CheckOptions, Selector } from '../path/check-types.js'
import type { IsLoose } from '../path/types.js'

export type JoinKind = 'inner' | 'left' | 'full'

/** What the records of a join's input hold for one side. */
export type SideOf<T, Name extends 'left' | 'right'> =
  IsLoose<T> extends true
    ? unknown
    : T extends unknown
      ? Name extends keyof T
        ? IsLoose<T[Name]> extends true
          ? unknown
          : NonNullable<T[Name]>
        : never
      : never

type Left<T> = SideOf<T, 'left'>
type Right<T> = SideOf<T, 'right'>

/** One selector for both sides, or one for each. */
export type JoinSelector<T> =
  | Selector<Left<T> | Right<T>>
  | { readonly left: Selector<Left<T>>; readonly right: Selector<Right<T>> }

type Selectors<T> = Selector<T> | readonly Selector<T>[]

/** A selector or a list of them, for both sides or for each. */
export type JoinKey<T> =
  | Selectors<Left<T> | Right<T>>
  | { readonly left: Selectors<Left<T>>; readonly right: Selectors<Right<T>> }

/** A path for both sides has to be right for each of them. */
export type CheckSides<T, S> = [S] extends [
  { readonly left: infer OfLeft; readonly right: infer OfRight },
]
  ? CheckOptions<S, 'left' | 'right'> & {
      readonly left: CheckBy<Left<T>, OfLeft>
      readonly right: CheckBy<Right<T>, OfRight>
    }
  : CheckBy<Left<T>, S> & CheckBy<Right<T>, S>

/** A side is nullable if the other side's records come out without a match. */
export type JoinRow<T, Kind> = {
  left: Left<T> | ('full' extends Kind ? null : never)
  right: Right<T> | ([Kind] extends ['inner'] ? never : null)
} & {}
