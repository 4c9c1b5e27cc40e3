import type { Merger, Part } from '../engine/divisible.js'
import { allOf } from '../engine/held.js'
import { NOTHING, type Stage } from '../engine/stage.js'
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
  const pile = openPile(ordering)
  let nextRank = 0

  function push(record: unknown): unknown {
    pile.merge({ key: ordering.read(record), rank: nextRank++, state: record })
    return NOTHING
  }

  function* finish(sorted: Iterable<Part>): Generator<unknown> {
    for (const { state } of sorted) yield state
  }

  return {
    push,
    flush: () => finish(pile.take()),
    save: () => pile.parts,
    load(saved) {
      for (const part of saved as Part[]) pile.merge(part)
      nextRank = pile.parts.length
    },
    held: () => pile.held(),
    divisible: {
      isKeyed: false,
      keepsRecords: true,
      compare: (a, b) => ordering.compare(a.key, b.key) || a.rank - b.rank,
      divide(firstRank = nextRank) {
        nextRank = firstRank
        return { push, take: () => pile.take(), held: () => pile.held() }
      },
      openMerger: () => openPile(ordering),
      finish,
    },
  }
}

function openPile(ordering: Ordering): Merger & { readonly parts: readonly Part[] } {
  const parts: Part[] = []
  return {
    parts,
    merge(part) {
      parts.push(part)
    },
    take: () => sortByKeys(parts.splice(0), ordering),
    held: () => [allOf(parts)],
  }
}
