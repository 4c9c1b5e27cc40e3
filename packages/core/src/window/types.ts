import type { By, CheckBy } from '../key/by-types.js'
import type { Duration } from '../option/duration.js'
import type { CheckOptions, CheckSelector, Selector } from '../path/check-types.js'

/** What all windows have in common. */
interface Clocked {
  /** Emits all open windows after this much silence on the clock. */
  readonly idle?: Duration
  /** Emits the open windows that have changed this often on the clock, with `isFinal: false`. */
  readonly early?: Duration
}

/** What windows in time have in common. */
interface Timed<T> extends Clocked {
  /** A `Date`, ISO text or epoch milliseconds. Without it, the adapter's clock is used. */
  readonly time?: Selector<T>
  /** How far behind the latest time a record may be. `'forever'` suits unsorted files. Default 0. */
  readonly lateness?: Duration
  /** Waits for the slowest partition; with `count`, also until that many have been seen. */
  readonly partitions?: { readonly by: By<T>; readonly count?: number }
}

/** Windows of one `size`: back to back, or overlapping if one starts `every` so often. */
interface SizedWindow<T> extends Timed<T> {
  readonly size: Duration
  readonly every?: Duration
  /** Starts every window this much later or, with a minus sign, earlier. */
  readonly offset?: Duration
  /** The IANA zone that days, weeks, months and years follow. Default UTC. */
  readonly timeZone?: string
}

/** Sessions for each key, which end `gap` after their last record. */
interface SessionWindow<T> extends Timed<T> {
  readonly gap: Duration
}

/** Every `count` records of a key. */
interface CountWindow extends Clocked {
  readonly count: number
}

/** The `window` option of `group`, `aggregate` and `perGroup`. */
export type Window<T> = SizedWindow<T> | SessionWindow<T> | CountWindow

/** The options of the kind of window that `W` is. */
type OptionOf<W> = W extends { readonly size: unknown }
  ? keyof SizedWindow<never>
  : W extends { readonly gap: unknown }
    ? keyof SessionWindow<never>
    : keyof CountWindow

export type CheckWindow<T, W> = CheckOptions<W, OptionOf<W>> &
  (W extends { readonly time: infer Time } ? { readonly time: CheckSelector<T, Time> } : unknown) &
  (W extends { readonly partitions: infer P extends { readonly by: unknown } }
    ? {
        readonly partitions: CheckOptions<P, 'by' | 'count'> & { readonly by: CheckBy<T, P['by']> }
      }
    : unknown)

/** The fields that a window adds to each row. */
export type WindowFields<W> = ([W] extends [{ readonly size: unknown } | { readonly gap: unknown }]
  ? { windowStart: Date; windowEnd: Date }
  : unknown) &
  ([W] extends [{ readonly early: Duration }] ? { isFinal: boolean } : unknown)
