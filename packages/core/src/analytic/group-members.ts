import { byRank, type Merger, type Part } from '../engine/divisible.js'
import { allOf, type Held } from '../engine/held.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import { keyText } from '../key/key-text.js'
import { sortByKeys } from '../key/sort.js'
import type { Member, Plan } from './sweep.js'

/** Parts are sorted by these. A member has a part for each pass over its group. */
export type PartKey = readonly [group: string, pass: 1 | 2, order: Key]
type PartState = readonly [values: Member['values'], record?: unknown]

/** Records by group, as they wait for the end of input. */
export class GroupMembers implements Merger {
  /** In the order of the input. */
  members: Member[] = []
  private keys: Key[] = []
  private index = new KeyIndex<number>(this.keys)
  /** The members of each key. */
  private lists: Member[][] = []

  constructor(private readonly plan: Plan) {}

  add(key: Key, member: Member): void {
    const row = this.index.get(key)
    if (row === undefined) {
      this.lists.push([member])
      this.index.add(this.keys.push(key) - 1)
    } else this.lists[row]!.push(member)
    this.members.push(member)
  }

  /** The members of each group, in order. */
  *groups(): Generator<Member[]> {
    for (const members of this.lists) yield this.sort(members)
  }

  merge(part: Part): void {
    const [name, pass] = part.key as PartKey
    // The part for the second pass has all that the other has, and `take` makes both again.
    if (pass === 2) this.add([name], memberOf(part))
  }

  *take(): Generator<Part> {
    const named = this.lists.map((members, row) => [keyText(this.keys[row], -1), members] as const)
    this.members = []
    this.keys = []
    this.index = new KeyIndex(this.keys)
    this.lists = []
    const needsFirstPass = this.plan.fields.some(({ kind }) => kind === 'whole')
    for (const [name, members] of named.sort(([a], [b]) => (a < b ? -1 : 1))) {
      const sorted = this.sort(members)
      for (const { key, rank, values, origin } of needsFirstPass ? sorted : []) {
        yield { key: [name, 1, key], rank, state: [values], origin }
      }
      for (const { key, rank, values, record, origin } of sorted) {
        yield { key: [name, 2, key], rank, state: [values, record], origin }
      }
    }
  }

  held(): Held[] {
    // A group's own list weighs about as much as its key, which therefore counts twice.
    return [allOf(this.members), allOf(this.keys, true), allOf(this.keys)]
  }

  /** Members that tie are in the order of their input already, and the sort is stable. */
  private sort(members: Member[]): Member[] {
    const { ordering } = this.plan
    return ordering === undefined ? members : sortByKeys(members, ordering)
  }
}

/** The order in which {@link GroupMembers.take} gives parts. */
export function partOrder({ ordering }: Plan): (a: Part, b: Part) => number {
  return (a, b) => {
    const [first, second] = [a.key as PartKey, b.key as PartKey]
    if (first[0] !== second[0]) return first[0] < second[0] ? -1 : 1
    return first[1] - second[1] || ordering?.compare(first[2], second[2]) || byRank(a, b)
  }
}

export function memberOf({ key, rank, state, origin }: Part): Member {
  const [values, record] = state as PartState
  return { key: (key as PartKey)[2], rank, record, values, origin }
}
