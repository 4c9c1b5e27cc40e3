import { RemovableHeap, type InHeap } from '../collection/removable-heap.js'
import { NOTHING } from '../engine/stage.js'
import type { Warn } from '../error/warning.js'
import { readBy } from '../key/by.js'
import { KeyIndex, type Key, type Keyed } from '../key/key-index.js'
import { GroupTable } from '../table/group-table.js'
import { Grouping } from '../table/grouping.js'
import type { GroupsForm } from './forms.js'
import { namingKeys } from './name.js'
import { DueList, type Due, type Operator } from './operator.js'
import { NONE_SENT, type Outlet, type Sent } from './outlet.js'
import { byPlace, type Place } from './place.js'
import { REDO, type Tracker } from './tracker.js'
import { trackersOf } from './trackers.js'

/** What a group keeps of one record. */
interface Member extends InHeap {
  key: Key
  place: Place
  group: LiveGroup | undefined
  /** For each reduction, two items: the record's value, and what the tracker needs to take it out. */
  readonly cells: unknown[]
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
    this.entryBytes = 140 + 60 * reducers.length
    this.makers = reducers.map(trackersOf)
    this.alone = reductions.map((reduction) => new Grouping(readBy([]), [reduction]))
    this.nameOf = namingKeys(keys.names)
    // Without keys there is one row, even for no input.
    if (keys.names.length === 0) this.due.add(this.open([]))
  }

  read(record: unknown, place: Place): Member {
    const { keys, reductions } = this.grouping
    const key = keys.read(record)
    const cells = new Array<unknown>(2 * reductions.length)
    for (let column = 0; column < reductions.length; column++) {
      const { select, accept } = reductions[column]!
      cells[2 * column] = accept(select(record))
    }
    // The look-up rejects a key that cannot be compared, such as a cyclic one.
    const group = this.index.get(key)
    const isSpeltAlike = group !== undefined && hasSameParts(key, group.key)
    return { key: isSpeltAlike ? group.key : key, cells, place, at: 0, group }
  }

  add(member: Member): void {
    member.group ??= this.index.get(member.key) ?? this.open(member.key)
    member.group.members.add(member)
    this.track(member)
  }

  remove(member: Member): void {
    member.group!.members.remove(member)
    this.untrack(member)
  }

  /**
   * Swaps the contents of the two, and keeps the old object. The new one is then garbage at once, which
   * is cheap, and a row that stays in its group keeps its position in the heap.
   */
  replace(member: Member, incoming: Member): Member {
    const { key, place, group, cells } = incoming
    const isStaying = member.group === group && member.place === place
    if (isStaying) this.untrack(member)
    else this.remove(member)
    incoming.key = member.key
    incoming.place = member.place
    incoming.group = undefined
    member.key = key
    member.place = place
    member.group = group
    for (let cell = 0; cell < cells.length; cell += 2) {
      const former = member.cells[cell]
      member.cells[cell] = cells[cell]
      cells[cell] = former
    }
    if (isStaying) this.track(member)
    else this.add(member)
    return member
  }

  settle(): void {
    this.due.settle()
  }

  private track({ group, cells, place }: Member): void {
    const { trackers } = group!
    for (let column = 0; column < trackers.length; column++) {
      const value = cells[2 * column]
      if (value !== NOTHING) cells[2 * column + 1] = trackers[column]!.add(value, place)
    }
    this.due.add(group!)
  }

  private untrack(member: Member): void {
    const { group, cells } = member
    const { trackers } = group!
    for (let column = 0; column < trackers.length; column++) {
      if (cells[2 * column] !== NOTHING) trackers[column]!.remove(cells[2 * column + 1])
    }
    this.due.add(group!)
    member.group = undefined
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
    const { key } = first ?? group
    const values = new Array<unknown>(key.length + trackers.length)
    for (let part = 0; part < key.length; part++) values[part] = key[part]
    for (let column = 0; column < trackers.length; column++) {
      const result = trackers[column]!.result(this.warn)
      values[key.length + column] = result === REDO ? this.redo(group, column) : result
    }
    const place = group.key.length === 0 ? 0 : first!.place
    group.sent = this.outlet.send(group.sent, this.form.build(values), place, group.name)
  }

  /** One reduction's result for all of a group, from the same table that the step's stage uses. */
  private redo({ members }: LiveGroup, column: number): unknown {
    const grouping = this.alone[column]!
    const table = new GroupTable(grouping)
    const row = table.open([])
    for (const { cells } of members.sorted()) {
      const value = cells[2 * column]
      if (grouping.canClash) table.check({ key: [], values: [value] })
      table.addValue(row, 0, value)
    }
    return grouping.valuesOf(table.groupOf(row), this.warn)[0]
  }
}

function hasSameParts(a: Key, b: Key): boolean {
  for (let part = 0; part < a.length; part++) if (!Object.is(a[part], b[part])) return false
  return true
}
