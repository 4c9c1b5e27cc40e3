import { RemovableHeap, type InHeap } from '../collection/removable-heap.js'
import { NOTHING } from '../engine/stage.js'
import type { Warn } from '../error/warning.js'
import { readBy } from '../key/by.js'
import { KeyIndex, type Key, type Keyed } from '../key/key-index.js'
import { GroupTable } from '../table/group-table.js'
import { Grouping, type KeyedValues } from '../table/grouping.js'
import type { GroupsForm } from './forms.js'
import { namingKeys } from './name.js'
import { DueList, type Due, type Operator } from './operator.js'
import { NONE_SENT, type Outlet, type Sent } from './outlet.js'
import { byPlace, type Place, type Placed } from './place.js'
import type { Tracker } from './tracker.js'
import { trackersOf } from './trackers.js'

/** What a group keeps of one record. */
interface Member extends KeyedValues, Placed, InHeap {
  group: LiveGroup | undefined
  /** For each tracker: what it needs to take the member's value out. */
  readonly handles: unknown[]
}

interface LiveGroup extends Keyed, Due {
  readonly name: string
  /** The one on top gives the group its place, and the spelling of its key. */
  readonly members: RemovableHeap<Member>
  readonly trackers: readonly Tracker[]
  sent: Sent
}

/** Keeps a row for each key right. Only the groups that a transaction touched get new results. */
export class Groups implements Operator<Member> {
  readonly entryBytes: number
  private readonly index = new KeyIndex<LiveGroup>()
  private readonly due = new DueList<LiveGroup>((group) => this.settleGroup(group))
  private readonly grouping: Grouping
  private readonly makers: readonly (() => Tracker)[]
  /** For each reduction: a grouping of it alone, in which its result is worked out again. */
  private readonly alone: readonly Grouping[]
  private readonly nameOf: (key: Key) => string

  constructor(
    private readonly form: Omit<GroupsForm, 'does'>,
    private readonly outlet: Outlet,
    private readonly warn: Warn,
  ) {
    const { keys, reducers, reductions } = (this.grouping = form.grouping)
    this.entryBytes = 340 + 80 * reducers.length
    this.makers = reducers.map(trackersOf)
    this.alone = reductions.map((reduction) => new Grouping(readBy([]), [reduction]))
    this.nameOf = namingKeys(keys.names)
    // Without keys there is one row, even for no input.
    if (keys.names.length === 0) this.due.add(this.open([]))
  }

  read(value: unknown, place: Place): Member {
    const { key, values } = this.grouping.read(value)
    // The look-up rejects a key that cannot be compared, such as a cyclic one.
    const group = this.index.get(key)
    return { key, values, place, at: 0, group, handles: values.slice() }
  }

  add(member: Member): void {
    const { key, values, place, handles } = member
    const group = member.group ?? this.index.get(key) ?? this.open(key)
    member.group = group
    group.members.add(member)
    for (let column = 0; column < values.length; column++) {
      const value = values[column]
      if (value !== NOTHING) handles[column] = group.trackers[column]!.add(value, place)
    }
    this.due.add(group)
  }

  remove(member: Member): void {
    const { values, handles } = member
    const group = member.group!
    member.group = undefined
    group.members.remove(member)
    for (let column = 0; column < values.length; column++) {
      if (values[column] !== NOTHING) group.trackers[column]!.remove(handles[column])
    }
    this.due.add(group)
  }

  settle(): void {
    this.due.settle()
  }

  private open(key: Key): LiveGroup {
    const group: LiveGroup = {
      key,
      name: this.nameOf(key),
      members: new RemovableHeap<Member>(byPlace),
      trackers: this.makers.map((make) => make()),
      sent: NONE_SENT,
      isDue: false,
    }
    this.index.add(group)
    return group
  }

  private settleGroup(group: LiveGroup): void {
    const { trackers } = group
    const first = group.members.top
    if (first === undefined && group.key.length > 0) {
      this.outlet.retract(group.sent)
      return this.index.delete(group.key)
    }
    const values = first === undefined ? [] : first.key.slice()
    let column = 0
    const redo = (some?: readonly unknown[]): unknown =>
      this.reduce(column, some ?? group.members.sorted().map(({ values }) => values[column]))
    for (; column < trackers.length; column++)
      values.push(trackers[column]!.result(redo, this.warn))
    const place = group.key.length === 0 ? 0 : first!.place
    group.sent = this.outlet.send(group.sent, this.form.build(values), place, group.name)
  }

  /** One reduction's result for these values, from the same table that the step's stage uses. */
  private reduce(column: number, values: readonly unknown[]): unknown {
    const grouping = this.alone[column]!
    const table = new GroupTable(grouping)
    const row = table.open([])
    for (const value of values) {
      if (grouping.canClash) table.check({ key: [], values: [value] })
      table.addValue(row, 0, value)
    }
    return grouping.valuesOf(table.groupOf(row), this.warn)[0]
  }
}
