import { empty } from '../collection/empty.js'
import { SortedList } from '../collection/sorted-list.js'
import { wrongType } from '../error/describe.js'
import { KeyIndex, type Keyed } from '../key/key-index.js'
import { isMissing } from '../kind/kinds.js'
import { copyResult } from './copy.js'
import type { Receiver } from './operator.js'
import { byPlace, type Place, type Placed } from './place.js'
import { isSameRow } from './same-row.js'
import type { Change } from './types.js'

/** One version of a row of the result. */
interface Version extends Placed {
  readonly value: unknown
  readonly name: string
  slot: Slot | undefined
  /** With `emit: 'rows'`: the copy that the consumer has. */
  shown: unknown
}

/** The row of one name. */
interface Slot extends Keyed {
  /** As of the last transaction, and as of now. */
  before: Version | undefined
  after: Version | undefined
  isTouched: boolean
}

type Difference = Pick<Slot, 'before' | 'after'>

/**
 * The end of a view, which nets out all that happened to each row in a transaction. The consumer gets
 * copies, so that it may change a row and send it back.
 */
export abstract class Output implements Receiver<Version> {
  readonly entryBytes = 900
  private readonly index = new KeyIndex<Slot>()
  private readonly touched: Slot[] = []

  read(value: unknown, place: Place, name: string): Version {
    return { value, place, name, slot: undefined, shown: undefined }
  }

  add(version: Version): void {
    const key = [version.name]
    let slot = this.index.get(key)
    if (slot === undefined) {
      slot = { key, before: undefined, after: undefined, isTouched: false }
      this.index.add(slot)
    }
    version.slot = slot
    this.touch(slot).after = version
  }

  remove(version: Version): void {
    const slot = this.touch(version.slot!)
    if (slot.after === version) slot.after = undefined
  }

  /** Spares the look-up of the name, which mostly stays. */
  replace(before: Version, after: Version): Version {
    this.remove(before)
    if (before.name === after.name) {
      after.slot = before.slot
      this.touch(after.slot!).after = after
    } else this.add(after)
    return after
  }

  /** Ends a transaction, and gives what is to be emitted for it. */
  commit(): unknown[] {
    const { touched } = this
    const emitted = this.describe(touched)
    for (const slot of touched) {
      slot.isTouched = false
      slot.before = slot.after
      if (slot.after === undefined) this.index.delete(slot.key)
    }
    empty(touched)
    return emitted
  }

  protected abstract describe(differences: readonly Difference[]): unknown[]

  private touch(slot: Slot): Slot {
    if (!slot.isTouched) this.touched.push(slot)
    slot.isTouched = true
    return slot
  }
}

function hasChanged({ before, after }: Difference): boolean {
  if (before === undefined || after === undefined) return before !== after
  return !isSameRow(before.value, after.value)
}

/** Rows that have gone come first. This order, unlike that of the work, is the same after a resume. */
function inOrderOfChanges(a: Difference, b: Difference): number {
  if (a.after !== undefined && b.after !== undefined) return byPlace(a.after, b.after)
  if (a.after === undefined && b.after === undefined) return byPlace(a.before!, b.before!)
  return a.after === undefined ? -1 : 1
}

/** Emits `{ key, before, after }` for each row that has changed. */
export class ChangesOutput extends Output {
  override read(value: unknown, place: Place, name: string): Version {
    if (!isMissing(value)) return super.read(value, place, name)
    throw wrongType('a row, since in a change null means that the row has gone', value)
  }

  protected describe(differences: readonly Difference[]): unknown[] {
    // Most transactions touch a row or two, for which `filter` and `sort` cost more than all the rest.
    const changed = differences.every(hasChanged) ? differences : differences.filter(hasChanged)
    if (changed.length > 2) return changed.toSorted(inOrderOfChanges).map(toChange)
    const changes = changed.map(toChange)
    const isReversed = changed.length === 2 && inOrderOfChanges(changed[0]!, changed[1]!) > 0
    return isReversed ? changes.reverse() : changes
  }
}

function toChange({ before, after }: Difference): Change<unknown> {
  return {
    key: (after ?? before)!.name,
    before: before === undefined ? null : copyResult(before.value),
    after: after === undefined ? null : copyResult(after.value),
  }
}

/** Emits the whole result, if it has changed. */
export class RowsOutput extends Output {
  private readonly versions = new SortedList<Version>(byPlace)
  private rows: readonly unknown[] = []

  /** `isOrdered` says whether the same rows in another order are another result. */
  constructor(private readonly isOrdered: boolean) {
    super()
  }

  protected describe(differences: readonly Difference[]): unknown[] {
    let isNew = false
    let hasMoved = false
    // Old places have an order only among themselves, so all of them go first.
    for (const { before } of differences) if (before !== undefined) this.versions.remove(before)
    for (const difference of differences) {
      const { before, after } = difference
      const isChanged = hasChanged(difference)
      isNew ||= isChanged
      if (after === undefined) continue
      after.shown = isChanged ? copyResult(after.value) : before!.shown
      hasMoved ||= !isChanged && byPlace(before!, after) !== 0
      this.versions.add(after)
    }
    if (!isNew && !(hasMoved && this.isOrdered)) return []
    const rows = this.versions.all().map(({ shown }) => shown)
    if (!isNew && rows.every((row, index) => Object.is(row, this.rows[index]))) return []
    this.rows = rows
    return [rows.slice()]
  }
}
