import { allOf } from '../engine/held.js'
import { NOTHING, type Part, type Stage } from '../engine/stage.js'
import { createStep, type Step } from '../engine/step.js'
import type { CheckOrder, Order } from '../key/by-types.js'
import { readOrder, type Ordering } from '../key/order.js'
import { sortByKeys } from '../key/sort.js'

/**
 * Sorts by a selector, `{ desc: selector }`, or a list of those. The sort is stable, and missing
 * values come last both ways. Emits at the end of input, and keeps every record.
 *
 * @example
 * orderBy([{ desc: 'score' }, 'name'])
 */
export function orderBy<T, const O extends Order<T> = Order<T>>(
  order: O & CheckOrder<T, O>,
): Step<T, T> {
  return createStep('orderBy', order, () => {
    const ordering = readOrder('order', order)
    return { reads: ordering.queries, passesRecord: true, open: () => openSort(ordering) }
  })
}

/** Each record is a part of its own, whose key is what it is sorted by. */
function openSort(ordering: Ordering): Stage {
  let parts: Part[] = []
  let nextRank = 0
  const compare = (a: Part, b: Part): number => ordering.compare(a.key, b.key) || a.rank - b.rank

  function push(record: unknown): unknown {
    parts.push({ key: ordering.read(record), rank: nextRank++, state: record })
    return NOTHING
  }

  function take(): Part[] {
    const sorted = sortByKeys(parts, ordering)
    parts = []
    return sorted
  }

  function* finish(sorted: Iterable<Part>): Generator<unknown> {
    for (const { state } of sorted) yield state
  }

  return {
    push,
    flush: () => finish(take()),
    save: () => parts,
    load(saved) {
      parts = saved as Part[]
      nextRank = parts.length
    },
    held: () => [allOf(parts)],
    divisible: {
      isKeyed: false,
      keepsRecords: true,
      divide: (firstRank = nextRank) => void (nextRank = firstRank),
      merge: (part) => void parts.push(part),
      take,
      compare,
      finish,
    },
  }
}
