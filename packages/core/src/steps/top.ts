import type { Reducer } from '../aggregators/aggregator.js'
import { Heap } from '../collection/heap.js'
import { holding, NO_CARRIER, unpacked, type Carrier } from '../engine/carrier.js'
import { passing } from '../engine/field-facts.js'
import { createStep, type Step } from '../engine/step.js'
import { readBy } from '../key/by.js'
import type { By, CheckBy, CheckOrder, Order } from '../key/by-types.js'
import type { Key } from '../key/key-index.js'
import { readOrder, type Ordering } from '../key/order.js'
import type { LiveForm } from '../live/forms.js'
import { readCount, readFlag, readOptions } from '../option/check.js'
import { Grouping, type Group } from '../table/grouping.js'
import { TableStage } from '../table/table-stage.js'
import { watchingOrder } from '../watch/text-order.js'

interface Candidate {
  readonly sortKey: Key
  readonly record: unknown
  /** Breaks ties in favour of the earlier record. */
  arrival: number
}

/** The best so far, with the worst of them on top. */
interface BestSoFar {
  readonly heap: Heap<Candidate>
  arrivals: number
  /** Once the heap is full, the score of its worst. Most records fail this, and never touch the heap. */
  worstScore: number
  /** With `ties`: those outside the heap that tie with its worst. */
  tied: Candidate[] | undefined
}

/**
 * The first `n` records in an order, for each key if there is a `by`. Ties go to the earlier record,
 * unless `ties` is set. Emits at the end of input, key by key, and keeps the records that it will emit.
 *
 * @example
 * top({ n: 3, by: 'region', order: { desc: 'sold' } })
 */
export function top<T, const O extends Order<T>, const B extends By<T> = By<T>>(options: {
  readonly n: number
  readonly order: O & CheckOrder<T, O>
  readonly by?: B & CheckBy<T, B>
  /** Also gives every record that ties with the last of the `n`. */
  readonly ties?: boolean
}): Step<T, T> {
  return createStep('top', options, () => {
    const { n, order, by = [], ties } = readOptions(options, ['n', 'order', 'by', 'ties'])
    const ordering = readOrder('order', order)
    const reducer = keepingBest(readCount('n', n, 0), ordering, readFlag('ties', ties))
    const keys = readBy(by)

    function groupingWith(carrier: Carrier): Grouping {
      // Even a call that does nothing shows here, where most records cost only a comparison.
      const pack = carrier === NO_CARRIER ? undefined : carrier.pack
      const select = (record: unknown): Candidate => ({
        sortKey: ordering.read(record),
        record: pack === undefined ? record : pack(record),
        arrival: 0,
      })
      const accept = (candidate: unknown): unknown => candidate
      return new Grouping(keys, [{ reads: ordering.queries, select, accept, reducer }])
    }

    return {
      ...passing([...keys.queries, ...ordering.queries]),
      emits: 'at the end',
      divides: { isKeyed: true, keeps: 'summaries' },
      state: { reordersKeys: true },
      live: { does: 'takes', n: options.n, keys, ordering, ties: options.ties } satisfies LiveForm,
      watchers: watchingOrder(ordering),
      ...holding((carrier) => {
        const grouping = groupingWith(carrier)
        function* present(groups: Iterable<Group>): Generator<unknown> {
          for (const group of groups)
            yield* unpacked(carrier, grouping.valuesOf(group).at(-1) as unknown[])
        }
        return (context) => new TableStage(grouping, present, context)
      }),
    }
  })
}

function keepingBest(
  n: number,
  ordering: Ordering,
  keepsTies: boolean,
): Reducer<Candidate, BestSoFar> {
  const compare = (a: Candidate, b: Candidate): number =>
    ordering.compare(a.sortKey, b.sortKey) || a.arrival - b.arrival
  const worstFirst = (a: Candidate, b: Candidate): number => compare(b, a)
  const create = (): BestSoFar => ({
    heap: new Heap(worstFirst),
    arrivals: 0,
    worstScore: NaN,
    tied: undefined,
  })
  const sign = ordering.signs[0]!
  /** Lower is better. What is no number scores `NaN`, which decides nothing. */
  const score = ({ sortKey }: Candidate): number =>
    typeof sortKey[0] === 'number' ? sign * sortKey[0] : NaN
  const ranked = ({ heap, tied = [] }: BestSoFar): Candidate[] =>
    heap.items.concat(tied).sort(compare)

  function add(best: BestSoFar, candidate: Candidate): BestSoFar {
    if (n === 0 || score(candidate) > best.worstScore) return best
    const { heap } = best
    candidate.arrival = best.arrivals++
    if (heap.items.length < n) heap.push(candidate)
    else {
      const worst = heap.top!
      const isBetter = compare(candidate, worst) < 0
      if (isBetter) heap.replaceTop(candidate)
      if (keepsTies) keepIfTied(best, isBetter ? worst : candidate, isBetter)
    }
    if (heap.items.length === n) best.worstScore = score(heap.top!)
    return best
  }

  /** `loser` has just left the heap, or failed to enter it. */
  function keepIfTied(best: BestSoFar, loser: Candidate, hasLeft: boolean): void {
    if (ordering.compare(loser.sortKey, best.heap.top!.sortKey) === 0) {
      best.tied ??= []
      best.tied.push(loser)
    } else if (hasLeft) best.tied = undefined
  }

  /** Snapshots of version 1 have an instance, such as a luxon time, as its text, which sorts apart. */
  function refresh(candidate: Candidate): Candidate {
    const { sortKey, record } = candidate
    if (!sortKey.some((part) => typeof part === 'string')) return candidate
    const fresh = ordering.read(record)
    const isStale = sortKey.some((part, term) => typeof part !== typeof fresh[term])
    return isStale ? { ...candidate, sortKey: fresh } : candidate
  }

  return {
    create,
    add,
    merge: (earlier, later) => ranked(later).reduce(add, earlier),
    result: (best) => ranked(best).map(({ record }) => record),
    save: ranked,
    load: (saved) => (saved as Candidate[]).map(refresh).reduce(add, create()),
  }
}
