import type { Test } from '../condition/operators.js'
import { readCondition } from '../condition/read-condition.js'
import type { CheckCondition, Condition } from '../condition/types.js'
import { passing } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { isList } from '../kind/kinds.js'
import { readOptions } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { lazyReader } from '../path/compile-reader.js'
import { Draft } from '../path/draft.js'
import { Query } from '../path/query.js'
import type { Descent, Wildcard } from '../path/segment.js'
import { readInnerPath } from '../path/selector.js'
import type { Match, Segments } from '../path/types.js'
import type { SetAt, Stays } from '../path/write-types.js'
import { removerOf, writerAt } from '../shape/edits.js'
import { seeingParts, watchersBroughtBy, type Watcher } from '../watch/watcher.js'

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
    const facts = { ...passing([...compares.keys()]), compares, writes: [query], dropsFields: true }
    const behavior = eachRecord(facts, pruning(query, holds))
    // The watcher of a condition is shown what the condition is: each match, and not the record.
    const watchers = (): Watcher[] =>
      watchersBroughtBy(condition.reads).map((watcher) =>
        seeingParts(watcher, (record) => query.values(record)),
      )
    return { ...behavior, watchers }
  })
}

type Push = (record: unknown) => unknown

/** Where the matches are one value, or the items of one list, the row can be built from its shape. */
function pruning(query: Query, holds: Test): Push {
  const plain: Push = (record) => {
    const draft = new Draft(record)
    query.forEach(record, (value, location) => {
      if (holds(value)) draft.remove(location)
    })
    return draft.finish()
  }
  if (query.isDefinite) {
    const [read, remover] = [lazyReader(query), removerOf([query])]
    return (record) => {
      const value = read(record)
      if (value === undefined) return plain(record)
      return holds(value) ? remover.push(record) : record
    }
  }
  const list = new Query(query.segments.slice(0, -1))
  const last = query.segments.at(-1)
  if (!list.isDefinite || typeof last !== 'object' || last.kind !== 'wildcard') return plain
  const [read, writer] = [lazyReader(list), writerAt(list)]
  return (record) => {
    const items = read(record)
    const isPlainList = isList(items) && Object.getPrototypeOf(items) === Array.prototype
    const write = isPlainList ? writer.compiledFor(record, [items]) : undefined
    if (!isPlainList || write === undefined) return plain(record)
    const kept = itemsKept(items, holds)
    return kept === items ? record : write(record, [kept])
  }
}

/** The list itself, if no item meets the condition. */
function itemsKept(items: readonly unknown[], holds: Test): readonly unknown[] {
  let kept: unknown[] | undefined
  for (let index = 0; index < items.length; index++) {
    if (holds(items[index])) kept ??= Array.from(items.slice(0, index))
    else kept?.push(items[index])
  }
  return kept ?? items
}
