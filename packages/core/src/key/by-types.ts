import type { CheckOptions, CheckPath, Selected, Selector } from '../path/check-types.js'
import type { IsLoose, LastName, OrElse, Parse } from '../path/types.js'

/** A selector, a list of them, or `{ name: selector }`. */
export type By<T> = Selector<T> | readonly Selector<T>[] | { readonly [name: string]: Selector<T> }

/** The selectors of a `by` option, as a union. */
type SelectorsOf<B> =
  B extends Selector<never> ? B : B extends readonly unknown[] ? B[number] : B[keyof B]

export type CheckBy<T, B> = CheckPath<T, SelectorsOf<B>>

/** A key's part: missing becomes `null`. */
export type KeyPart<T, S> =
  IsLoose<Selected<T, S>> extends true ? unknown : OrElse<Selected<T, S>, null>

type Named<S> = S extends unknown
  ? { name: (S extends string ? LastName<Parse<S>> : 'key') & string; selector: S }
  : never

/** The fields that a key puts in a row. A name that the compiler cannot see could be any name. */
export type KeyFields<T, B> = [B] extends [Selector<never> | readonly unknown[]]
  ? {
      [Entry in Named<SelectorsOf<B>> as Entry['name']]: string extends Entry['name']
        ? unknown
        : KeyPart<T, Entry['selector']>
    }
  : { -readonly [Name in keyof B]: KeyPart<T, B[Name]> }

/** A key in the form of its `by`: one value, a tuple or an object. */
export type KeyOf<T, B> =
  B extends Selector<never> ? KeyPart<T, B> : { -readonly [K in keyof B]: KeyPart<T, B[K]> }

type OrderTerm<T> = Selector<T> | { readonly desc: Selector<T> } | { readonly asc: Selector<T> }

/** A selector, `{ desc: selector }`, or a list of those. */
export type Order<T> = OrderTerm<T> | readonly OrderTerm<T>[]

type Terms<O> = O extends readonly unknown[] ? O[number] : O

export type CheckOrder<T, O> = CheckBy<T, Terms<O>> & CheckOptions<Terms<O>, 'asc' | 'desc'>
