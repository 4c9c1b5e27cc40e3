import { readCondition } from '../condition/read-condition.js'
import type { CheckCondition, Condition } from '../condition/types.js'
import { passing } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { readOptions } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import { Query } from '../path/query.js'
import type { Descent, Wildcard } from '../path/segment.js'
import { readInnerPath } from '../path/selector.js'
import type { Match, Segments } from '../path/types.js'
import type { SetAt, Stays } from '../path/write-types.js'
import { watchersBroughtBy, type Watcher } from '../watch/watcher.js'

/** A pruned list is only shorter. A pruned field becomes optional. */
type Pruned<T, P> =
  Segments<T, P> extends [...unknown[], Wildcard | Descent | number]
    ? T
    : SetAt<T, P, Stays | undefined>

/**
 * Removes the matches of `path` that meet a condition; lists close up. In the condition, paths
 * start at the match, and `$` is the match itself. Emits at once, and keeps nothing.
 *
 * @example
 * prune({ path: 'orders[*].lines[*]', where: { qty: 0 } })
 */
export function prune<
  T,
  const P extends string,
  const C extends Condition | ((match: Match<T, P>) => unknown),
>(options: {
  readonly path: P & CheckPath<T, P>
  readonly where: C & CheckCondition<Match<T, P>, C>
}): Step<T, Pruned<T, P>> {
  return createStep('prune', options, () => {
    const { path, where } = readOptions(options, ['path', 'where'])
    const query = readInnerPath('path', path)
    const condition = readCondition('where', where)
    const { holds } = condition
    // The condition's paths, as they lead from the record.
    const compares = new Map([[query, [] as readonly string[]]])
    for (const inner of condition.reads) {
      const whole =
        inner.segments.length === 0 ? query : new Query([...query.segments, ...inner.segments])
      whole.mayBeAbsent = inner.mayBeAbsent && whole !== query
      compares.set(whole, condition.compares?.get(inner) ?? [])
    }
    const behavior = eachRecord(
      { ...passing([...compares.keys()]), compares, writes: [query] },
      (record) => {
        const draft = new Draft(record)
        query.forEach(record, (value, location) => {
          if (holds(value)) draft.remove(location)
        })
        return draft.finish()
      },
    )
    const watchers = (): Watcher[] =>
      watchersBroughtBy(condition.reads).map((watcher) => seeingMatches(query, watcher))
    return { ...behavior, watchers }
  })
}

/** The watcher of a condition is shown what the condition is: each match, and not the record. */
function seeingMatches(query: Query, watcher: Watcher): Watcher {
  return {
    see: (record) => query.values(record).every((value) => watcher.see(value)),
    get isSampling() {
      return watcher.isSampling
    },
    doubt: (isFinal) => watcher.doubt(isFinal),
    save: () => watcher.save(),
    merge: (saved) => watcher.merge(saved),
  }
}
