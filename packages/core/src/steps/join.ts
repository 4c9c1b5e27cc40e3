import type { Open } from '../engine/carrier.js'
import { SORTS_RECORDS } from '../engine/divisible.js'
import { freely, type Adjustable } from '../engine/saved-state.js'
import { createStep, type Behavior, type Step } from '../engine/step.js'
import { watchingMatches } from '../join/no-match.js'
import { readTiming, TIME_OPTIONS, timeWatchersOf } from '../join/read-timing.js'
import { readKeys, SIDE_NAMES, type Matching } from '../join/sides.js'
import { TimedJoin } from '../join/timed-join.js'
import type { CheckSides, JoinKey, JoinKind, JoinRow, JoinSelector } from '../join/types.js'
import { WholeJoin } from '../join/whole-join.js'
import type { LiveForm } from '../live/forms.js'
import { readChoice, readOptions } from '../option/check.js'
import type { Duration } from '../option/duration.js'
import { wholeRecord } from '../path/selector.js'
import { restoringOrder } from '../table/restore-order.js'
import { timeOf } from '../window/timeline.js'

/**
 * Matches records of the form `{ left }` with those of the form `{ right }` by key, and gives
 * `{ left, right }`. Emits a pair when its later record arrives, and an unmatched record of an outer
 * join once no match can come. Keeps both sides until the end of input, or with `within`, until the
 * slower side's watermark has passed them.
 *
 * @example
 * join({ on: { left: 'id', right: 'orderId' }, kind: 'left', time: 'at', within: { after: '1h' } })
 */
export function join<
  T,
  const On extends JoinKey<T>,
  const Kind extends JoinKind = 'inner',
  const Time extends JoinSelector<T> = JoinSelector<T>,
  const Partition extends JoinKey<T> = JoinKey<T>,
>(options: {
  /** A key with a missing or `null` part matches nothing. */
  readonly on: On & CheckSides<T, On>
  /** `left` also gives the left records that found no match, and `full` those of both sides. */
  readonly kind?: Kind
  /** The right time must lie from `before` ahead of the left time to `after` past it. */
  readonly within?: Duration | { readonly before?: Duration; readonly after?: Duration }
  /** A `Date`, ISO text or epoch milliseconds. Without it, `within` goes by the adapter's clock. */
  readonly time?: Time & CheckSides<T, Time>
  /** How far behind the slower side a record may be. Default 0. */
  readonly lateness?: Duration
  /** A side or partition that is silent for this long stops holding the others back. */
  readonly idle?: Duration
  /** Gives each partition of each side a watermark. `count` is how many a side has. */
  readonly partitions?: {
    readonly by: Partition & CheckSides<T, Partition>
    readonly count?: number | { readonly left: number; readonly right: number }
  }
}): Step<T, JoinRow<T, Kind>> {
  return createStep('join', options, (): Behavior[] => {
    const given = readOptions(options, ['on', 'kind', ...TIME_OPTIONS])
    const kind = readChoice('kind', given.kind ?? 'inner', ['inner', 'left', 'full'])
    const matching: Matching = {
      keys: readKeys('on', given.on),
      isOuter: [kind !== 'inner', kind === 'full'],
    }
    const timing = readTiming(given)
    const facts = {
      reads: [wholeRecord()],
      columns: () => SIDE_NAMES,
      watchers: watchingMatches(timing === undefined ? '' : ' within the time'),
      state: { adjustable: adjustable() },
      live: (timing
        ? { does: 'refuses', option: 'within' }
        : { does: 'pairs', matching }) satisfies LiveForm,
    }
    if (timing !== undefined) {
      const open: Open = (context) => new TimedJoin(matching, timing, context)
      return [
        {
          ...facts,
          emits: kind === 'inner' ? 'at once' : 'as groups close',
          time: timeOf(timing.rules),
          watchers: () => [...facts.watchers(), ...timeWatchersOf(timing)],
          open,
        },
      ]
    }
    const whole: Behavior = {
      ...facts,
      emits: kind === 'inner' ? 'at once' : 'partly at the end',
      withoutEnd:
        'emits unmatched records only at the end of input, and a log has no end; set "within"',
      divides: SORTS_RECORDS,
      open: (context) => new WholeJoin(matching, context),
    }
    return [whole, restoringOrder()]
  })
}

function adjustable(): Adjustable {
  return {
    lateness: freely,
    idle: freely,
    'partitions.count': freely,
    'partitions.by': ({ wasGiven, isGiven }) => !wasGiven || !isGiven,
  }
}
