import type { Duration } from '../option/duration.js'
import type { CheckSelector, Selector } from '../path/check-types.js'

/** What windows in time have in common. */
interface Timed<Time> {
  /** A `Date`, ISO text or epoch milliseconds. Without it, the adapter's clock is used. */
  readonly time?: Time
  /** How far behind the latest time a record may be. `'forever'` suits unsorted files. Default 0. */
  readonly lateness?: Duration
  /** Emits all open windows after this much silence on the clock. */
  readonly idle?: Duration
}

/** Windows of one `size`: back to back, or overlapping if one starts `every` so often. */
interface SizedWindow<Time> extends Timed<Time> {
  readonly size: Duration
  readonly every?: Duration
  /** The IANA zone that days, weeks, months and years follow. Default UTC. */
  readonly timeZone?: string
}

/** Sessions for each key, which end `gap` after their last record. */
interface SessionWindow<Time> extends Timed<Time> {
  readonly gap: Duration
}

/** Every `count` records of a key. */
interface CountWindow {
  readonly count: number
  readonly idle?: Duration
}

/** The `window` option of `group` and `aggregate`. */
export type Window<T> = SizedWindow<Selector<T>> | SessionWindow<Selector<T>> | CountWindow

export type CheckWindow<T, W> = W extends { readonly time: infer Time }
  ? { readonly time: CheckSelector<T, Time> }
  : unknown

/** The fields that a window adds to each row. */
export type WindowFields<W> = [W] extends [{ readonly size: unknown } | { readonly gap: unknown }]
  ? { windowStart: Date; windowEnd: Date }
  : unknown
