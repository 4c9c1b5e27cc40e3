import { holding, unpacked, type Carrier } from '../engine/carrier.js'
import { byRank, SORTS_RECORDS, statesOf, type Part } from '../engine/divisible.js'
import { passing } from '../engine/field-facts.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import type { Behavior } from '../engine/step.js'
import { openSortingMerger } from './sorting-merger.js'

/** Where a row belongs: the rank of the record that caused it, and whether it waits for the end. */
type Place = readonly [isLast: 0 | 1, rank: number]

/** A row that was made key by key, out of its turn. */
export class Placed {
  readonly place: Place
  readonly row: unknown

  constructor(row: unknown, rank: number, isLast = false) {
    this.place = [isLast ? 1 : 0, rank]
    this.row = row
  }
}

/**
 * The second link of a step whose rows follow the order of its input. Once the first link has been
 * divided, it makes its rows key by key, as {@link Placed} ones. This link sorts those, on disk if
 * need be. Rows that are in their turn pass straight through.
 */
export function restoringOrder(): Behavior {
  return {
    ...passing([]),
    emits: 'at once',
    divides: SORTS_RECORDS,
    ...holding((carrier) => () => openRestoring(carrier)),
  }
}

function openRestoring(carrier: Carrier): Stage {
  const finish = (parts: Iterable<Part>): Iterable<unknown> => unpacked(carrier, statesOf(parts))
  const buffer = openSortingMerger(byPlace)
  let nextRank = 0

  function push(row: unknown): unknown {
    if (!(row instanceof Placed)) return row
    buffer.merge({ key: row.place, rank: nextRank++, state: carrier.pack(row.row) })
    return NOTHING
  }

  return {
    push,
    flush: () => finish(buffer.take()),
    afterFlush: 'continues',
    held: () => buffer.held(),
    divisible: {
      isKeyed: false,

      compare: byPlace,
      divide: () => ({ ...buffer, push }),
      openMerger: () => openSortingMerger(byPlace),
      finish,
    },
  }
}

function byPlace(a: Part, b: Part): number {
  const [first, second] = [a.key as Place, b.key as Place]
  return first[0] - second[0] || first[1] - second[1] || byRank(a, b)
}
