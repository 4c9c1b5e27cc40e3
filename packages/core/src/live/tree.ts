import type { Reducer } from '../aggregators/aggregator.js'
import { RemovableHeap, type InHeap } from '../collection/removable-heap.js'
import type { Open } from '../engine/carrier.js'
import type { Part } from '../engine/divisible.js'
import { AS_SAVED } from '../engine/saved-state.js'
import type { Context } from '../engine/stage.js'
import type { Keyed } from '../key/key-index.js'
import { Grouping } from '../table/grouping.js'
import type { TreeForm } from './forms.js'
import { nameOfKey } from './name.js'
import type { Operator } from './operator.js'
import { NONE_SENT, type Outlet } from './outlet.js'
import { byPlace, type Place, type Placed } from './place.js'

interface Leaf extends Keyed, Placed, InHeap {
  readonly result: unknown
}

const itself = (value: unknown): unknown => value

/** A reducer whose state is a result that has been worked out already. */
const HOLDING: Reducer = { create: () => null, add: itself, merge: itself, result: itself }

/** Has the step's own stage put the results of all groups together again, whenever one has changed. */
export class Tree implements Operator<Leaf> {
  readonly entryBytes = 800
  private readonly leaves = new RemovableHeap<Leaf>(byPlace)
  private readonly open: Open
  private isDue = true
  private sent = NONE_SENT

  constructor(
    { grouping, openFor }: TreeForm,
    private readonly outlet: Outlet,
    private readonly context: Context,
  ) {
    const holding = { reads: [], select: itself, accept: itself, reducer: HOLDING }
    this.open = openFor(new Grouping(grouping.keys, [holding]))
  }

  read(group: unknown, place: Place): Leaf {
    const values = group as unknown[]
    return { key: values.slice(0, -1), result: values.at(-1), place, at: 0 }
  }

  add(leaf: Leaf): void {
    this.leaves.add(leaf)
    this.isDue = true
  }

  remove(leaf: Leaf): void {
    this.leaves.remove(leaf)
    this.isDue = true
  }

  settle(): void {
    if (!this.isDue) return
    const parts = this.leaves
      .sorted()
      .map(({ key, result }, rank): Part => ({ key, rank, state: [result] }))
    const stage = this.open(this.context)
    stage.load!(parts, AS_SAVED)
    const [tree] = stage.flush!()
    this.sent = this.outlet.send(this.sent, tree, 0, nameOfKey([]))
    this.isDue = false
  }
}
