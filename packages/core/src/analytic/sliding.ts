import type { Sliding, SlidingForm } from '../aggregators/aggregator.js'
import { slidingRegisters } from '../aggregators/approx-distinct.js'
import { estimateOfSorted } from '../aggregators/approx-quantile.js'
import { quantileOfSorted } from '../aggregators/quantile.js'
import { insertSorted, removeSorted } from '../aggregators/sorted-numbers.js'
import { TreeList } from '../collection/tree-list.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import { keyText, plainPart } from '../key/key-text.js'
import { isObject } from '../kind/kinds.js'

export function slidingFor(form: SlidingForm): Sliding {
  switch (form.keeps) {
    case 'sorted values':
      return keepingSorted<number | bigint>((sorted) => quantileOfSorted(sorted, form.p))
    case 'sorted values for a sketch':
      return keepingSorted<number>((sorted) => estimateOfSorted(sorted, form.p))
    case 'occurrences':
      return trackingOccurrences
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

/** One of the different values, with the position at which it last came. */
interface Occurrence {
  readonly key: Key
  position: number
}

interface Occurrences {
  readonly byKey: KeyIndex<Occurrence>
  readonly byPosition: Map<number, Occurrence>
  added: number
  removed: number
}

/** A value stops counting when its last occurrence leaves. That saves going through all for each result. */
const trackingOccurrences: Sliding<unknown, Occurrences> = {
  create: () => ({ byKey: new KeyIndex(), byPosition: new Map(), added: 0, removed: 0 }),
  add(state, value) {
    const key = lastingKey(value)
    let occurrence = state.byKey.get(key)
    if (occurrence === undefined) {
      occurrence = { key, position: 0 }
      state.byKey.add(occurrence)
    } else state.byPosition.delete(occurrence.position)
    occurrence.position = state.added++
    state.byPosition.set(occurrence.position, occurrence)
  },
  remove(state) {
    const occurrence = state.byPosition.get(state.removed++)
    if (occurrence === undefined) return
    state.byPosition.delete(occurrence.position)
    state.byKey.delete(occurrence.key)
  },
  result: ({ byPosition }) => byPosition.size,
}

/** A later step may change a list or a date in place, and its key must still be found when it leaves. */
function lastingKey(value: unknown): Key {
  const plain = plainPart(value)
  return isObject(plain) ? [true, keyText(plain)] : [false, plain]
}
