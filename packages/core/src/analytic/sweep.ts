import { resultSoFar } from '../aggregators/aggregator.js'
import type { Origin } from '../engine/divisible.js'
import type { Context } from '../engine/stage.js'
import type { Key } from '../key/key-index.js'
import type { Ordering } from '../key/order.js'
import type { Extension } from './extend.js'
import type { Field } from './read-field.js'

/** What an `annotate` that waits for whole groups does. It holds no state. */
export interface Plan extends Extension {
  readonly fields: readonly Field[]
  readonly ordering: Ordering | undefined
}

/** A record of a group, read and checked. */
export interface Member {
  /** What it is sorted by. */
  readonly key: Key
  /** Its place in the input. */
  readonly rank: number
  readonly record: unknown
  /** For each field: what it read, or `undefined` if there was no value. */
  readonly values: readonly unknown[]
  /** Kept only if an aggregator such as `only` may yet reject the record. */
  readonly origin?: Origin
}

/** A member, with the value of each field. */
type Annotated = readonly [member: Member, results: unknown[]]

/**
 * Works out the fields for one group, whose members it is given twice, in order: first for the
 * aggregators over the whole group, and then for the rest. It holds only the members that wait for
 * a `lead`, so the group may be larger than memory.
 */
export function* sweep(
  { fields, ordering }: Plan,
  firstPass: Iterable<Member>,
  secondPass: Iterable<Member>,
  context: Context,
): Generator<Annotated> {
  const reducers = fields.map(({ reduction }) => reduction.reducer)
  const states = reducers.map((reducer) => reducer.create())
  const rejected = addUp(fields, states, firstPass, context)
  const totals = fields.map(({ kind }, at) =>
    kind === 'whole' ? reducers[at]!.result(states[at]) : null,
  )

  const delay = Math.max(0, ...fields.map(({ ahead = 0 }) => ahead))
  const waiting: Annotated[] = []
  const slotOf = (position: number): number => position % (delay + 1)
  let count = 0
  let previous: Member | undefined
  for (const member of secondPass) {
    if (rejected?.has(member.rank)) continue
    const results = totals.slice()
    for (let at = 0; at < fields.length; at++) {
      const { kind, ahead = 0 } = fields[at]!
      if (kind === 'whole') continue
      if (kind === 'lead') {
        if (count >= ahead) waiting[slotOf(count - ahead)]![1][at] = member.values[at]
        continue
      }
      const value =
        kind === 'rank'
          ? previous !== undefined && ordering!.compare(previous.key, member.key) === 0
          : member.values[at]
      if (value !== undefined) states[at] = reducers[at]!.add(states[at], value)
      results[at] = resultSoFar(reducers[at]!, states[at])
    }
    previous = member
    waiting[slotOf(count++)] = [member, results]
    if (count > delay) yield waiting[slotOf(count)]!
  }
  for (let position = Math.max(0, count - delay); position < count; position++) {
    yield waiting[slotOf(position)]!
  }
}

/** Adds the members to the aggregators over the whole group, and returns the ranks of any rejects. */
function addUp(
  fields: readonly Field[],
  states: unknown[],
  members: Iterable<Member>,
  context: Context,
): Set<number> | undefined {
  let rejected: Set<number> | undefined
  for (const { rank, values, origin } of members) {
    const clash = origin && clashOf(fields, states, values)
    if (origin !== undefined && clash !== undefined) {
      context.reject(clash, origin)
      rejected = (rejected ?? new Set<number>()).add(rank)
      continue
    }
    for (let at = 0; at < fields.length; at++) {
      const { kind, reduction } = fields[at]!
      if (kind !== 'whole' || values[at] === undefined) continue
      states[at] = reduction.reducer.add(states[at], values[at])
    }
  }
  return rejected
}

function clashOf(fields: readonly Field[], states: unknown[], values: readonly unknown[]): unknown {
  for (const [at, { reduction }] of fields.entries()) {
    const { reducer } = reduction
    if (values[at] === undefined) continue
    const clash = reducer.clash?.(states[at], reducer.add(reducer.create(), values[at]))
    if (clash !== undefined) return clash
  }
  return undefined
}
