import { byRank } from '../engine/divisible.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import { Heap } from '../collection/heap.js'
import { TreeList } from '../collection/tree-list.js'
import type { Side } from './sides.js'

/** A record that a later one may still match. */
export interface Recent {
  readonly key: Key
  readonly side: Side
  readonly record: unknown
  readonly time: number
  /** Its place in the order of arrival. */
  readonly rank: number
  /** The latest time that a match can have. */
  readonly until: number
  /** `abandoned`: it came out as unmatched after a silence, before its time was up. */
  status: 'waiting' | 'matched' | 'abandoned'
}

/** One key's records on one side, by time. */
interface KeyRecords {
  readonly key: Key
  readonly records: TreeList<Recent>
}

/** The records of a join with `within`: found by side, key and time, and removed as they expire. */
export class RecentRecords {
  private readonly byKey = [new KeyIndex<KeyRecords>(), new KeyIndex<KeyRecords>()] as const
  private readonly byExpiry = new Heap<Recent>(inOrderOfExpiry)

  /** All of them, in no order. */
  get all(): readonly Recent[] {
    return this.byExpiry.items
  }

  /** The one that expires first. */
  get first(): Recent | undefined {
    return this.byExpiry.top
  }

  /** Those with a time from `from` to `to`, both included, in the order of arrival. */
  find(side: Side, key: Key, from: number, to: number): Recent[] {
    const records = this.byKey[side].get(key)?.records
    if (records === undefined) return []
    const start = records.countWhile(({ time }) => time < from)
    const end = records.countWhile(({ time }) => time <= to)
    const found = records.slice(start, end)
    return found.length > 1 ? found.sort(byRank) : found
  }

  add(recent: Recent): void {
    const { side, key } = recent
    let records = this.byKey[side].get(key)?.records
    if (records === undefined) {
      records = new TreeList()
      this.byKey[side].add({ key, records })
    }
    const position = records.countWhile(({ time }) => time <= recent.time)
    records.insertAt(position, recent)
    this.byExpiry.push(recent)
  }

  /** Removes the one that expires first, which is also the first of its key. */
  removeFirst(): Recent {
    const recent = this.byExpiry.pop()!
    const byKey = this.byKey[recent.side]
    const ofKey = byKey.get(recent.key)!
    if (ofKey.records.length === 1) byKey.delete(ofKey.key)
    else ofKey.records.removeAt(0)
    return recent
  }
}

export function inOrderOfExpiry(a: Recent, b: Recent): number {
  return a.until - b.until || byRank(a, b)
}
