import {
  byRank,
  holding,
  passing,
  type Carrier,
  type Context,
  type Link,
  type Part,
  type Stage,
} from '@keyfold/core/internal'

/**
 * A pipeline, cut at its first step that keeps state. What comes before can run on any piece of the
 * input. That step gathers parts on each piece, and what comes after runs once they are merged.
 */
export interface Division {
  readonly before: readonly Link[]
  readonly gather: Link
  /** Whether a record may be rejected long after it was read, once the parts have met. */
  readonly rejectsLate: boolean
  /** Whether `gather` only stands in for a step that cannot be divided, and carries records to it. */
  readonly isCarried: boolean
}

export function divide(links: readonly Link[]): Division {
  const found = links.findIndex((link) => link.isStateless !== true)
  const before = found < 0 ? links : links.slice(0, found)
  const gather = links[found]
  if (gather?.divides === undefined) {
    return { before, gather: carry(), rejectsLate: found >= 0, isCarried: true }
  }
  const { keeps, isKeyed } = gather.divides
  return { before, gather, rejectsLate: keeps === 'records' && isKeyed, isCarried: false }
}

/** The pipeline's links that run on the splits. `divide` gives the same cut for them. */
export function linksOnSplits({ before, gather, isCarried }: Division): readonly Link[] {
  return isCarried ? before : [...before, gather]
}

/** Stands in where the first stateful step cannot be divided: it carries the records to it, in order. */
function carry(): Link {
  return {
    name: '(carry)',
    argument: undefined,
    ...passing([]),
    divides: { isKeyed: false, keeps: 'records' },
    ...holding((carrier) => (context) => openCarry(carrier, context)),
  }
}

function openCarry(carrier: Carrier, context: Context): Stage {
  const parts: Part[] = []
  const kept = {
    take: () => parts.splice(0),
    held: () => [{ count: parts.length, entries: parts }],
  }
  return {
    push: (record) => record,
    divisible: {
      isKeyed: false,
      compare: byRank,
      divide(firstRank = 0) {
        let rank = firstRank
        // The key, which sorting does not need, tells where the record came from.
        const push = (record: unknown): unknown =>
          parts.push({ key: [context.recordNumber()], rank: rank++, state: carrier.pack(record) })
        return { ...kept, push }
      },
      openMerger: () => ({ ...kept, merge: (part) => parts.push(part) }),
      *finish(sorted) {
        for (const { state } of sorted) yield carrier.unpack(state)
      },
    },
  }
}
