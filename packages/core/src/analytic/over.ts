import type { Aggregator } from '../aggregators/aggregator.js'
import type { CheckSelector, Selected, Selector } from '../path/check-types.js'
import type { IsLoose, OrElse } from '../path/types.js'

/** A field of `annotate` whose value, of type `Result`, depends on the record's place in its group. */
export interface Analytic<in In, out Result = unknown> {
  /** Not for use outside Keyfold. */
  readonly '~analytic': { readonly types?: (record: In) => Result }
}

/** Another record's value: `null` if there is no such record, or if it has none. */
type Neighbour<T, S> =
  IsLoose<Selected<T, S>> extends true ? unknown : OrElse<Selected<T, S>, null> | null

type Offset<T, S> =
  (S & CheckSelector<T, S>) | { readonly of: S & CheckSelector<T, S>; readonly n?: number }

/** At run time a field is its own spec, which `annotate` reads and checks, a stray argument too. */
function analytic(name: string, argument: unknown = null): Analytic<unknown, never> {
  return Object.freeze({ [name]: argument }) as unknown as Analytic<unknown, never>
}

/** The record's place in its group, from 1. */
function index<T>(...none: []): Analytic<T, number> {
  return analytic('index', ...none)
}

/** Its place by `order`, from 1. Ties share a rank, and leave a gap after it: 1, 1, 3. */
function rank<T>(...none: []): Analytic<T, number> {
  return analytic('rank', ...none)
}

/** Its place by `order`, from 1. Ties share a rank, and leave no gap: 1, 1, 2. */
function denseRank<T>(...none: []): Analytic<T, number> {
  return analytic('denseRank', ...none)
}

/** The value in the record before this one, or in the one `n` before it. Keeps `n` values. */
function lag<T, const S extends Selector<T>>(of: Offset<T, S>): Analytic<T, Neighbour<T, S>> {
  return analytic('lag', of)
}

/** The value in the record after this one, or in the one `n` after it. */
function lead<T, const S extends Selector<T>>(of: Offset<T, S>): Analytic<T, Neighbour<T, S>> {
  return analytic('lead', of)
}

/** An aggregator over this record and all before it. Keeps what the aggregator keeps. */
function running<T, Result>(aggregator: Aggregator<T, Result>): Analytic<T, Result> {
  return analytic('running', aggregator)
}

/** An aggregator over this record and the `size − 1` before it. Keeps `size` values. */
function rolling<T, Result>(options: {
  readonly of: Aggregator<T, Result>
  readonly size: number
}): Analytic<T, Result> {
  return analytic('rolling', options)
}

/** The fields of `annotate` that depend on a record's place in its group. */
export const over = { index, rank, denseRank, lag, lead, running, rolling } as const
