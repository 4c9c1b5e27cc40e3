import { RemovableHeap, type InHeap } from '../collection/removable-heap.js'
import { SortedList } from '../collection/sorted-list.js'
import { KeyIndex, type Key, type Keyed } from '../key/key-index.js'
import type { TakeForm } from './forms.js'
import type { InnerLink } from './hop.js'
import { DueList, type Due, type Operator } from './operator.js'
import { NONE_SENT, type Outlet, type Sent } from './outlet.js'
import { byPlace, comparePlaces, derivePlace, type Place, type Placed } from './place.js'

interface Candidate extends Keyed, Placed, InHeap, Due {
  readonly value: unknown
  readonly name: string
  readonly sortKey: Key
  /** Its entry in its group's `arrivals`. */
  readonly arrival: (Placed & InHeap) | undefined
  group: KeyGroup | undefined
  isTaken: boolean
  sent: Sent
}

/** The records of one key. All that are taken come before all that wait. */
interface KeyGroup extends Keyed, Due {
  readonly taken: SortedList<Candidate>
  readonly waiting: RemovableHeap<Candidate>
  /** Where groups come out one after another: the earliest of these is the group's place. */
  readonly arrivals: RemovableHeap<Placed & InHeap> | undefined
  place: Place | undefined
}

const NO_KEY: Key = []

/** Keeps the first `n` records of each key, and has the others ready to move up. */
export class Take implements Operator<Candidate> {
  readonly entryBytes = 400
  private readonly index = new KeyIndex<KeyGroup>()
  private readonly groups = new DueList<KeyGroup>((group) => this.balance(group))
  private readonly moved = new DueList<Candidate>((candidate) => this.send(candidate))
  private readonly isKeyByKey: boolean
  private readonly onDropped: ((key: Key) => void) | undefined

  constructor(
    private readonly form: TakeForm,
    private readonly outlet: Outlet,
    private readonly inner: InnerLink,
  ) {
    this.isKeyByKey = form.ordering !== undefined && (form.keys?.names.length ?? 0) > 0
    this.onDropped = form.watchDropped?.(inner.context)
  }

  read(value: unknown, place: Place, name: string): Candidate {
    const { keys, ordering } = this.form
    const key = keys?.read(value) ?? NO_KEY
    return {
      key,
      value,
      place,
      name,
      sortKey: ordering?.read(value) ?? NO_KEY,
      arrival: this.isKeyByKey ? { place, at: 0 } : undefined,
      // The look-up rejects a key that cannot be compared, such as a cyclic one.
      group: this.index.get(key),
      at: 0,
      isTaken: false,
      isDue: false,
      sent: NONE_SENT,
    }
  }

  add(candidate: Candidate): void {
    const group = candidate.group ?? this.index.get(candidate.key) ?? this.open(candidate.key)
    candidate.group = group
    group.arrivals?.add(candidate.arrival!)
    const { last } = group.taken
    if (last !== undefined && this.compare(candidate, last) < 0) this.take(candidate)
    else group.waiting.add(candidate)
    this.groups.add(group)
  }

  remove(candidate: Candidate): void {
    const group = candidate.group!
    group.arrivals?.remove(candidate.arrival!)
    if (candidate.isTaken) this.release(candidate)
    else group.waiting.remove(candidate)
    candidate.group = undefined
    this.groups.add(group)
  }

  settle(): void {
    this.groups.settle()
    this.moved.settle()
  }

  private readonly compare = (a: Candidate, b: Candidate): number =>
    this.form.ordering?.compare(a.sortKey, b.sortKey) || byPlace(a, b)

  private open(key: Key): KeyGroup {
    const group: KeyGroup = {
      key,
      taken: new SortedList(this.compare),
      waiting: new RemovableHeap(this.compare),
      arrivals: this.isKeyByKey ? new RemovableHeap<Placed & InHeap>(byPlace) : undefined,
      place: undefined,
      isDue: false,
    }
    this.index.add(group)
    return group
  }

  /** Moves the line between those that are taken and those that wait to where it now belongs. */
  private balance(group: KeyGroup): void {
    const { taken, waiting, arrivals } = group
    const { n } = this.form
    if (taken.length + waiting.size === 0) return this.index.delete(group.key)
    while (taken.length > n && !this.tiesWithNth(taken.last!)) {
      const last = taken.last!
      this.release(last)
      waiting.add(last)
    }
    while (waiting.size > 0 && (taken.length < n || this.tiesWithNth(waiting.top!))) {
      const next = waiting.top!
      waiting.remove(next)
      this.take(next)
    }
    if (waiting.size > 0) this.onDropped?.(group.key)
    if (arrivals === undefined) return
    const { place } = arrivals.top!
    if (group.place !== undefined && comparePlaces(place, group.place) === 0) return
    group.place = place
    for (const candidate of taken.all()) this.moved.add(candidate)
  }

  private tiesWithNth({ sortKey, group }: Candidate): boolean {
    const { n, ties, ordering } = this.form
    if (ties !== true || n === 0) return false
    return ordering!.compare(sortKey, group!.taken.at(n - 1)!.sortKey) === 0
  }

  private take(candidate: Candidate): void {
    candidate.isTaken = true
    candidate.group!.taken.add(candidate)
    this.moved.add(candidate)
  }

  private release(candidate: Candidate): void {
    candidate.isTaken = false
    candidate.group!.taken.remove(candidate)
    candidate.sent = this.outlet.retract(candidate.sent)
  }

  private send(candidate: Candidate): void {
    if (!candidate.isTaken) return
    const { value, name, sortKey, group } = candidate
    const { ordering } = this.form
    const place =
      ordering === undefined
        ? candidate.place
        : derivePlace(this.inner.position, group!.place ?? 0, candidate.place, ordering, sortKey)
    candidate.sent = this.outlet.send(candidate.sent, value, place, name)
  }
}
