import type { Sliding, SlidingForm } from '../aggregators/aggregator.js'
import { slidingRegisters } from '../aggregators/approx-distinct.js'
import { estimateOfSorted } from '../aggregators/approx-quantile.js'
import { quantileOfSorted } from '../aggregators/quantile.js'
import { insertSorted, removeSorted } from '../aggregators/sorted-numbers.js'
import { TreeList } from '../collection/tree-list.js'
import { KeyIndex, type Key, type Keyed } from '../key/key-index.js'
import { keyText, plainPart } from '../key/key-text.js'
import { isObject } from '../kind/kinds.js'

export function slidingFor(form: SlidingForm): Sliding {
  switch (form.keeps) {
    case 'sorted values':
      return keepingSorted<number | bigint>((sorted) => quantileOfSorted(sorted, form.p))
    case 'sorted values for a sketch':
      return keepingSorted<number>((sorted) => estimateOfSorted(sorted, form.p))
    case 'occurrences':
      return countingOccurrences
    case 'registers':
      return slidingRegisters
  }
}

/** Keeps numbers sorted as they come and go, for a result that needs only a few of them by position. */
function keepingSorted<Kept extends number | bigint>(
  result: (sorted: TreeList<Kept>) => unknown,
): Sliding<Kept, TreeList<Kept>> {
  return { create: () => new TreeList(), add: insertSorted, remove: removeSorted, result }
}

interface Occurrences {
  readonly index: KeyIndex<Keyed & { count: number }>
  size: number
  /** The key of each list, object or date, by its number among the values. A later step may change it in place. */
  readonly frozenKeys: Map<number, Key>
  added: number
  removed: number
}

/** Counts how often each value is there, which saves going through all of them for each result. */
const countingOccurrences: Sliding<unknown, Occurrences> = {
  create: () => ({ index: new KeyIndex(), size: 0, frozenKeys: new Map(), added: 0, removed: 0 }),
  add(state, value) {
    let key = [value]
    if (isObject(plainPart(value))) {
      // The inner list keeps it apart from a string with the same text.
      key = [[keyText(value)]]
      state.frozenKeys.set(state.added, key)
    }
    state.added++
    const entry = state.index.get(key)
    if (entry !== undefined) entry.count++
    else {
      state.index.add({ key, count: 1 })
      state.size++
    }
  },
  remove(state, oldest) {
    const key = state.frozenKeys.get(state.removed) ?? [oldest]
    state.frozenKeys.delete(state.removed++)
    if (--state.index.get(key)!.count > 0) return
    state.index.delete(key)
    state.size--
  },
  result: ({ size }) => size,
}
