import { allOf, type Held } from '../engine/held.js'
import { byRank, NOTHING, type Divisible, type Part, type Stage } from '../engine/stage.js'
import type { KeyReader } from '../key/by.js'
import { KeyIndex, type Key } from '../key/key-index.js'

/** A part's state: the record in a list while it waits, and `null` once it has been emitted. */
type Waiting = readonly [record: unknown] | null

/**
 * Lets the first record of each key through. Once divided, it cannot know that a record is the
 * first, so records wait in their parts, and the earliest of each key comes out at the end.
 */
export class FirstsStage implements Stage, Divisible {
  readonly divisible: Divisible = this
  readonly isKeyed = true
  readonly keepsRecords = true
  readonly compare = byRank
  private index = new KeyIndex<Part>()
  private parts: Part[] = []
  private nextRank = 0
  private isDivided = false
  private readonly keys: KeyReader

  constructor(keys: KeyReader) {
    this.keys = keys
  }

  push(record: unknown): unknown {
    const key = this.keys.read(record)
    if (this.index.get(key) !== undefined) return NOTHING
    this.insert({ key, rank: this.nextRank++, state: this.isDivided ? [record] : null })
    return this.isDivided ? NOTHING : record
  }

  flush(): Iterable<unknown> {
    return this.finish(this.parts)
  }

  save(): Key[] {
    return this.parts.map(({ key }) => key)
  }

  load(saved: unknown): void {
    for (const key of saved as Key[]) this.insert({ key, rank: this.nextRank++, state: null })
  }

  held(): Held[] {
    return [allOf(this.parts, true)]
  }

  divide(firstRank = this.nextRank): void {
    this.isDivided = true
    this.nextRank = firstRank
  }

  take(): Part[] {
    const { parts } = this
    this.index = new KeyIndex()
    this.parts = []
    return parts
  }

  merge(part: Part): void {
    if (this.index.get(part.key) === undefined) this.insert(part)
  }

  *finish(parts: Iterable<Part>): Generator<unknown> {
    for (const { state } of parts) yield* (state as Waiting) ?? []
  }

  private insert(part: Part): void {
    this.index.add(part)
    this.parts.push(part)
  }
}
