import { PagedList } from '../collection/paged-list.js'
import { holding, unpacked, type Carrier } from '../engine/carrier.js'
import { SORTS_RECORDS, statesOf, type Merger, type Part } from '../engine/divisible.js'
import { passing } from '../engine/field-facts.js'
import { allOf, type Held } from '../engine/held.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import { createStep, type Step } from '../engine/step.js'
import type { CheckOrder, Order } from '../key/by-types.js'
import type { Key } from '../key/key-index.js'
import { readOrder, type Ordering } from '../key/order.js'
import { sortColumns } from '../key/sort.js'
import type { LiveForm } from '../live/forms.js'
import { Ranks } from '../table/ranks.js'
import { watchingOrder } from '../watch/text-order.js'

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
    return {
      ...passing(ordering.queries),
      emits: 'at the end',
      divides: SORTS_RECORDS,
      live: { does: 'sorts', ordering } satisfies LiveForm,
      watchers: watchingOrder(ordering),
      ...holding((carrier) => () => openSort(ordering, carrier)),
    }
  })
}

/** Each record is a part of its own, whose key is what it is sorted by. */
function openSort(ordering: Ordering, carrier: Carrier): Stage {
  const buffer = new SortBuffer(ordering)
  let nextRank = 0

  function push(record: unknown): unknown {
    buffer.add(ordering.read(record), nextRank++, carrier.pack(record))
    return NOTHING
  }

  return {
    push,
    flush: () => unpacked(carrier, buffer.takeRecords()),
    save: () => buffer.save(),
    load(saved) {
      // Keys are read again, since a version 1 snapshot holds a library's times as their text.
      for (const { rank, state } of saved as Part[]) buffer.add(ordering.read(state), rank, state)
      nextRank = (saved as Part[]).length
    },
    held: () => buffer.held(),
    divisible: {
      isKeyed: false,

      compare: (a, b) => ordering.compare(a.key, b.key) || a.rank - b.rank,
      divide(firstRank = nextRank) {
        nextRank = firstRank
        return { push, take: () => buffer.take(), held: () => buffer.held() }
      },
      openMerger: () => new SortBuffer(ordering),
      finish: (sorted) => unpacked(carrier, statesOf(sorted)),
    },
  }
}

/** Records that wait to be sorted. They lie in columns, which saves two objects for each. */
class SortBuffer implements Merger {
  private records = new PagedList()
  private ranks = new Ranks()
  private columns: unknown[][]
  private readonly ordering: Ordering

  constructor(ordering: Ordering) {
    this.ordering = ordering
    this.columns = ordering.signs.map(() => [])
  }

  add(key: Key, rank: number, record: unknown): void {
    const { columns } = this
    for (let term = 0; term < columns.length; term++) columns[term]!.push(key[term])
    this.ranks.push(rank)
    this.records.push(record)
  }

  merge({ key, rank, state }: Part): void {
    this.add(key, rank, state)
  }

  take(): Iterable<Part> {
    const partAt = this.partReader()
    return mapPositions(this.sortAndClear(), partAt)
  }

  takeRecords(): Iterable<unknown> {
    const { records } = this
    // All are fetched at once: the processor then overlaps the cache misses of their new order.
    const positions = this.sortAndClear()
    const sorted = new Array<unknown>(positions.length)
    for (let index = 0; index < positions.length; index++)
      sorted[index] = records.at(positions[index]!)
    return sorted
  }

  save(): Part[] {
    const partAt = this.partReader()
    return Array.from({ length: this.records.length }, (_, position) => partAt(position))
  }

  held(): Held[] {
    return [this.records.pages, this.ranks.listed, ...this.columns].map((list) => allOf(list))
  }

  private partReader(): (position: number) => Part {
    const { records, ranks, columns } = this
    return (position) => ({
      key: columns.map((column) => column[position]),
      rank: ranks.at(position),
      state: records.at(position),
    })
  }

  private sortAndClear(): Uint32Array {
    const positions = sortColumns(this.columns, this.ordering)
    this.records = new PagedList()
    this.ranks = new Ranks()
    this.columns = this.columns.map(() => [])
    return positions
  }
}

function* mapPositions(
  positions: Uint32Array,
  partAt: (position: number) => Part,
): Generator<Part> {
  for (const position of positions) yield partAt(position)
}
