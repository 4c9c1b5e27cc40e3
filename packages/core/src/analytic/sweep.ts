import { resultSoFar, type Reducer } from '../aggregators/aggregator.js'
import type { Origin, Queue, Workspace } from '../engine/divisible.js'
import { allOf, type Held } from '../engine/held.js'
import type { Context } from '../engine/stage.js'
import type { Key } from '../key/key-index.js'
import type { Ordering } from '../key/order.js'
import type { Extension } from './extend.js'
import { withLead, type Annotated } from './lead.js'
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

/** Works out the fields of one group after another. With a workspace that has queues, a group may be larger than memory. */
export class Sweeper {
  private readonly reducers: readonly Reducer[]
  /** Of the current group, for each field. */
  private states: unknown[] = []
  /** The ranks of its rejects, if it has any. */
  private rejected: Set<number> | undefined
  private readonly checkMemory: (() => void) | undefined

  constructor(
    private readonly plan: Plan,
    private readonly context: Context,
    private readonly workspace?: Workspace,
  ) {
    this.reducers = plan.fields.map(({ reduction }) => reduction.reducer)
    const held = (): Held[] => [allOf([...this.states, this.rejected])]
    this.checkMemory = workspace?.guard(held, 'what its fields keep of one group')
  }

  /**
   * Is given a group's members twice, in order: first for the aggregators over the whole group, and
   * then for the rest. Gives those that are wanted, or else all, with their results.
   */
  *sweep(
    firstPass: Iterable<Member>,
    secondPass: Iterable<Member>,
    isWanted?: (member: Member) => boolean,
  ): Generator<Annotated<Member>> {
    const { reducers } = this
    const { fields, ordering } = this.plan
    const { warn } = this.context
    const states = (this.states = reducers.map((reducer) => reducer.create()))
    this.addUp(firstPass)
    const totals = fields.map(({ kind }, at) =>
      kind === 'whole' ? reducers[at]!.result(states[at], warn) : null,
    )

    let previous: Member | undefined
    for (const row of this.withLeads(secondPass)) {
      const [member, results] = row
      const isGiven = isWanted?.(member) ?? true
      for (let at = 0; at < fields.length; at++) {
        const { kind } = fields[at]!
        if (kind === 'whole') results[at] = totals[at]
        if (kind === 'whole' || kind === 'lead') continue
        const value =
          kind === 'rank'
            ? previous !== undefined && ordering!.compare(previous.key, member.key) === 0
            : member.values[at]
        if (value !== undefined) states[at] = reducers[at]!.add(states[at], value)
        if (isGiven) results[at] = resultSoFar(reducers[at]!, states[at], warn)
      }
      this.checkMemory?.()
      previous = member
      if (isGiven) yield row
    }
  }

  /** Leads come first, so that a member has no other results while it waits for them. */
  private withLeads(members: Iterable<Member>): Iterable<Annotated<Member>> {
    const { fields } = this.plan
    let rows = withoutResults(members, this.rejected, fields)
    for (const [at, { ahead }] of fields.entries()) {
      if (ahead === undefined) continue
      rows = withLead(rows, at, ahead, this.workspace?.openQueue?.() ?? queueInMemory())
    }
    return rows
  }

  /** Adds the members to the aggregators over the whole group, or rejects them. */
  private addUp(members: Iterable<Member>): void {
    const { states } = this
    const { fields } = this.plan
    this.rejected = undefined
    for (const { rank, values, origin } of members) {
      this.checkMemory?.()
      const clash = origin && clashOf(fields, states, values)
      if (origin !== undefined && clash !== undefined) {
        this.context.reject(clash, origin)
        this.rejected = (this.rejected ?? new Set<number>()).add(rank)
        continue
      }
      for (let at = 0; at < fields.length; at++) {
        const { kind, reduction } = fields[at]!
        if (kind !== 'whole' || values[at] === undefined) continue
        states[at] = reduction.reducer.add(states[at], values[at])
      }
    }
  }
}

function* withoutResults(
  members: Iterable<Member>,
  rejected: Set<number> | undefined,
  fields: readonly Field[],
): Generator<Annotated<Member>> {
  const blank = fields.map(() => null)
  for (const member of members) if (!rejected?.has(member.rank)) yield [member, blank.slice()]
}

/** It keeps an empty slot for each item that has left, as a real `shift` takes time by the length. */
function queueInMemory<Item>(): Queue<Item> {
  const items: (Item | undefined)[] = []
  let first = 0
  return {
    push: (item) => items.push(item),
    shift() {
      const item = items[first]!
      items[first++] = undefined
      return item
    },
  }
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
