import type { Held } from '../engine/held.js'
import type { Migration, RunState } from '../engine/saved-state.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import type { Interval } from '../window/timeline.js'
import type { InnerRuns, Run } from './inner-runs.js'

interface Slot {
  readonly key: Key
  readonly run: Run
  /** How many records it has taken. */
  size: number
  /** Whether it has changed since it was last emitted early. */
  isChanged: boolean
}

interface SavedRun extends Omit<Slot, 'run'> {
  readonly run: RunState | null
}

/** A run of the inner step for each key, in first-seen order: those of one window, or of all the input. */
export class RunTable {
  private readonly index = new KeyIndex<Slot>()
  private readonly inOrder = new Set<Slot>()

  /** A key's run ends after `count` records, and its next record starts another. */
  constructor(
    private readonly runs: InnerRuns,
    private readonly window: Interval | undefined,
    private readonly count = Infinity,
  ) {}

  get size(): number {
    return this.inOrder.size
  }

  get isEmpty(): boolean {
    return this.inOrder.size === 0
  }

  /** Returns the rows that come out at once, if any. Throws to reject the record. */
  add(key: Key, record: unknown): Iterable<unknown> | undefined {
    const known = this.index.get(key)
    const run = known?.run ?? this.runs.start({ key, window: this.window })
    const rows = this.runs.offer(run, record)
    const slot = known ?? this.insert({ key, run, size: 0, isChanged: true })
    slot.isChanged = true
    return ++slot.size === this.count ? this.remove(slot, rows) : rows
  }

  *changes(): Generator<unknown> {
    for (const slot of this.inOrder) {
      if (slot.isChanged) yield* this.runs.preview(slot.run)
      slot.isChanged = false
    }
  }

  *close(): Generator<unknown> {
    for (const slot of this.inOrder) yield* this.remove(slot)
  }

  save(): { runs: SavedRun[] } {
    const save = (slot: Slot): SavedRun => ({ ...slot, run: slot.run.runner?.save() ?? null })
    return { runs: Array.from(this.inOrder, save) }
  }

  load(saved: object, migration: Migration): void {
    for (const slot of (saved as { runs: SavedRun[] }).runs) {
      const key = migration.key(slot.key)
      const run = this.runs.start({ key, window: this.window }, migration.run(slot.run))
      this.insert({ ...slot, key, run })
    }
  }

  /** What each run keeps. */
  *held(): Generator<readonly Held[]> {
    for (const { run } of this.inOrder) yield run.runner?.held() ?? []
  }

  private insert(slot: Slot): Slot {
    this.index.add(slot)
    this.inOrder.add(slot)
    return slot
  }

  private *remove(slot: Slot, first: Iterable<unknown> = []): Generator<unknown> {
    yield* first
    this.index.delete(slot.key)
    this.inOrder.delete(slot)
    yield* this.runs.end(slot.run)
  }
}
