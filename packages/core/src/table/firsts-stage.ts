import { byRank, type Divisible, type Merger, type Part } from '../engine/divisible.js'
import { allOf, type Held } from '../engine/held.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import type { KeyReader } from '../key/by.js'
import { KeyIndex, type Key } from '../key/key-index.js'

/** A part's state: the record in a list while it waits, and `null` once it has been emitted. */
type Waiting = readonly [record: unknown] | null

/** The earliest part of each key. */
class Firsts implements Merger {
  parts: Part[] = []
  private index = new KeyIndex<Part>()

  has(key: Key): boolean {
    return this.index.get(key) !== undefined
  }

  add(part: Part): void {
    this.index.add(part)
    this.parts.push(part)
  }

  merge(part: Part): void {
    if (!this.has(part.key)) this.add(part)
  }

  take(): Part[] {
    const { parts } = this
    this.index = new KeyIndex()
    this.parts = []
    return parts
  }

  held(): Held[] {
    return [allOf(this.parts, true)]
  }
}

/**
 * Lets the first record of each key through. A piece cannot know that a record is the first, so
 * there records wait in their parts, and the earliest of each key comes out at the end.
 */
export function openFirsts(keys: KeyReader): Stage {
  const firsts = new Firsts()
  const divisible: Divisible = {
    isKeyed: true,
    passesLoneParts: true,
    keepsRecords: true,
    compare: byRank,
    divide(firstRank = firsts.parts.length) {
      let rank = firstRank
      return {
        push(record) {
          const key = keys.read(record)
          if (!firsts.has(key)) firsts.add({ key, rank: rank++, state: [record] })
        },
        take: () => firsts.take(),
        held: () => firsts.held(),
      }
    },
    openMerger: () => new Firsts(),
    *finish(parts) {
      for (const { state } of parts) yield* (state as Waiting) ?? []
    },
  }
  return {
    push(record) {
      const key = keys.read(record)
      if (firsts.has(key)) return NOTHING
      firsts.add({ key, rank: firsts.parts.length, state: null })
      return record
    },
    save: () => firsts.parts.map(({ key }) => key),
    load(saved) {
      for (const key of saved as Key[]) firsts.add({ key, rank: firsts.parts.length, state: null })
    },
    held: () => firsts.held(),
    divisible,
  }
}
