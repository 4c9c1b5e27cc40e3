import { unpacked, type Carrier } from '../engine/carrier.js'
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

  constructor(private readonly onRepeat: (key: Key) => void) {}

  /** Whether the key has come before. Its record is then dropped. */
  isRepeat(key: Key): boolean {
    const { index } = this
    const isAtRoot = key.length === 1 && index.root.has(key[0])
    if (!isAtRoot && index.get(key) === undefined) return false
    this.onRepeat(key)
    return true
  }

  add(part: Part): void {
    this.index.add(part)
    this.parts.push(part)
  }

  merge(part: Part): void {
    if (!this.isRepeat(part.key)) this.add(part)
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
export function openFirsts(keys: KeyReader, carrier: Carrier, onRepeat: (key: Key) => void): Stage {
  const firsts = new Firsts(onRepeat)
  const divisible: Divisible = {
    isKeyed: true,
    passesLoneParts: true,

    compare: byRank,
    divide(firstRank = firsts.parts.length) {
      let rank = firstRank
      return {
        push(record) {
          const key = keys.read(record)
          if (!firsts.isRepeat(key))
            firsts.add({ key, rank: rank++, state: [carrier.pack(record)] })
        },
        take: () => firsts.take(),
        held: () => firsts.held(),
      }
    },
    openMerger: () => new Firsts(onRepeat),
    *finish(parts) {
      for (const { state } of parts) yield* unpacked(carrier, (state as Waiting) ?? [])
    },
  }
  return {
    push(record) {
      const key = keys.read(record)
      if (firsts.isRepeat(key)) return NOTHING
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
