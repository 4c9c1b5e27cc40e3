import type { Step } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import {
  byRank,
  linksOf,
  stepOf,
  type AnyStep,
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
  readonly after: readonly Link[]
  /** Whether each piece comes to a summary, not to as many parts as it has records. */
  readonly summarises: boolean
  readonly isKeyed: boolean
  /** Whether a record may be rejected long after it was read, once the parts have met. */
  readonly rejectsLate: boolean
  /** Whether `gather` only stands in for a step that cannot be divided, and carries records to it. */
  readonly isCarried: boolean
}

export function divide(step: AnyStep): Division {
  const links = linksOf(step)
  const found = links.findIndex((link) => link.isStateless !== true)
  const position = found < 0 ? links.length : found
  const before = links.slice(0, position)
  const divisible = links[position]?.open(idleContext()).divisible
  if (divisible === undefined) {
    return {
      before,
      gather: carry(),
      after: links.slice(position),
      summarises: false,
      isKeyed: false,
      rejectsLate: position < links.length,
      isCarried: true,
    }
  }
  const { keepsRecords, isKeyed } = divisible
  return {
    before,
    gather: links[position]!,
    after: links.slice(position + 1),
    summarises: !keepsRecords,
    isKeyed,
    rejectsLate: keepsRecords && isKeyed,
    isCarried: false,
  }
}

/** The links that run on the pieces, as a step from which `divide` gives the same cut. */
export function distributedStep({ before, gather, isCarried }: Division): Step<unknown> {
  return stepOf(isCarried ? before : [...before, gather])
}

/** For a stage that is given parts but no records, and so has no run. `reject` is all it can need. */
export function idleContext(reject: Context['reject'] = () => {}): Context {
  return {
    emitAll: () => NOTHING,
    stop() {},
    now: Date.now,
    pausedFor: () => 0,
    recordNumber: () => undefined,
    reject,
    warn() {},
  }
}

/** Stands in where the first stateful step cannot be divided: it carries the records to it, in order. */
function carry(): Link {
  return { name: '(carry)', argument: undefined, reads: [], passesRecord: true, open: openCarry }
}

function openCarry(context: Context): Stage {
  const parts: Part[] = []
  const kept = {
    take: () => parts.splice(0),
    held: () => [{ count: parts.length, entries: parts }],
  }
  return {
    push: (record) => record,
    divisible: {
      isKeyed: false,
      keepsRecords: true,
      compare: byRank,
      divide(firstRank = 0) {
        let rank = firstRank
        // The key, which sorting does not need, tells where the record came from.
        const push = (state: unknown): unknown =>
          parts.push({ key: [context.recordNumber()], rank: rank++, state })
        return { ...kept, push }
      },
      openMerger: () => ({ ...kept, merge: (part) => parts.push(part) }),
      *finish(sorted) {
        for (const { state } of sorted) yield state
      },
    },
  }
}
