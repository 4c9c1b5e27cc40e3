/**
 * Compile-time checks of the paths in a step's options. Each gives `unknown` for a good path, and
 * otherwise a type whose name and arguments are the error message. Signatures intersect it with
 * the argument (`P & CheckPath<T, P>`), which keeps `P` inferable.
 */
import type { Descent, Wildcard } from './segment.js'
import type { Found, Get, Instances, IsLoose, KnownNames, Leaf, Opaque, Segments } from './types.js'

/** A path, or a function of the record. */
export type Selector<T> = string | ((record: T) => unknown)

/**
 * What a selector gives for a `T`. An optional selector that is left out is inferred as all of
 * `Selector<T>`, and gives the record. (A narrower default would refuse an unannotated function.)
 */
export type Selected<T, S> = Selector<T> extends S ? T : Given<T, S>

type Given<T, S> = S extends (record: never) => infer Result ? Result : Get<T, S>

/** The compile error for a misspelt path. */
export interface NoSuchField<Name, ValidFields> {
  readonly noSuchField: Name
  readonly validFields: ValidFields
}

/** The compile error for a path to a value that the step cannot use. */
export interface WrongFieldType<Actual, Wanted> {
  readonly fieldHas: Actual
  readonly wanted: Wanted
}

/** The mistake in a path, or `never`. */
export type PathMistake<T, P> = P extends string ? Follow<T, Segments<T, P>> : never

type Follow<T, Path> =
  IsLoose<T> extends true
    ? never
    : [T] extends [never]
      ? never // An empty array literal has no fields to go by.
      : Path extends readonly [infer Key, ...infer Rest]
        ? Key extends Descent | Opaque
          ? never
          : [Found<T, Key>] extends [never]
            ? NoSuchField<Key extends Wildcard ? '*' : Key, Choices<T>>
            : Follow<Found<T, Key>, Rest>
        : never

type Choices<T> = T extends Leaf
  ? never
  : T extends readonly unknown[]
    ? '[0]' | '[*]' | 'length'
    : KnownNames<T> & string

/** `unknown` if there is no mistake, so that intersecting with it changes nothing. */
export type Report<Mistake> = [Mistake] extends [never] ? unknown : Mistake

/** Checks a path, or each of a union of paths. Functions pass. */
export type CheckPath<T, P> = Report<PathMistake<T, P>>

/** Checks a selector's path, and that what it gives can be a `Wanted`. */
export type CheckSelector<T, S, Wanted = unknown> = [PathMistake<T, S>] extends [never]
  ? unknown extends Wanted
    ? unknown
    : Selector<T> extends S
      ? unknown // A function whose result is not inferred yet.
      : CheckValue<Selected<T, S>, Wanted>
  : PathMistake<T, S>

type CheckValue<Value, Wanted> =
  IsLoose<Value> extends true
    ? unknown
    : [NonNullable<Value>] extends [never]
      ? unknown
      : [Usable<Value, Wanted>] extends [never]
        ? WrongFieldType<Value, Wanted>
        : unknown

/** Where a date is wanted for its order, any instance may do: `configure` can give it one. */
type Usable<Value, Wanted> =
  Extract<Value, Wanted> | (Date extends Wanted ? Instances<Value> : never)

/** Checks an object whose keys are paths. */
export type CheckKeys<T, Options> = Report<PathMistake<T, keyof Options>>

/** The compile error for a misspelt option. */
export interface NoSuchOption<Name, ValidOptions> {
  readonly noSuchOption: Name
  readonly validOptions: ValidOptions
}

/**
 * Checks that an object of options, or each of a union of them, has only the `Known` names. The
 * compiler does this by itself, except where the object's type is inferred. Other values pass.
 */
export type CheckOptions<Given, Known> = Report<OptionMistake<Given, Known>>

type OptionMistake<Given, Known> = Given extends string | ((record: never) => unknown)
  ? never
  : [Exclude<keyof Given, Known>] extends [never]
    ? never
    : string extends keyof Given
      ? never
      : NoSuchOption<Exclude<keyof Given, Known>, Known>
