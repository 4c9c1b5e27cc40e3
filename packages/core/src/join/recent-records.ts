import { byRank } from '../engine/divisible.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import { Heap } from '../collection/heap.js'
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

/** One key's records on one side, by time. The first `gone` are removed together: a shift each is quadratic. */
interface KeyRecords {
  readonly key: Key
  readonly records: Recent[]
  gone: number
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
    const ofKey = this.byKey[side].get(key)
    if (ofKey === undefined) return []
    const start = firstWhere(ofKey, (time) => time >= from)
    const end = firstWhere(ofKey, (time) => time > to)
    const found = ofKey.records.slice(start, end)
    return found.length > 1 ? found.sort(byRank) : found
  }

  add(recent: Recent): void {
    const { side, key } = recent
    const ofKey = this.byKey[side].get(key)
    if (ofKey === undefined) this.byKey[side].add({ key, records: [recent], gone: 0 })
    else if (ofKey.records.at(-1)!.time <= recent.time) ofKey.records.push(recent)
    else {
      const after = firstWhere(ofKey, (time) => time > recent.time)
      ofKey.records.splice(after, 0, recent)
    }
    this.byExpiry.push(recent)
  }

  /** Removes the one that expires first, which is also the first of its key. */
  removeFirst(): Recent {
    const recent = this.byExpiry.pop()!
    const byKey = this.byKey[recent.side]
    const ofKey = byKey.get(recent.key)!
    if (++ofKey.gone === ofKey.records.length) byKey.delete(ofKey.key)
    else if (ofKey.gone * 2 >= ofKey.records.length) {
      ofKey.records.splice(0, ofKey.gone)
      ofKey.gone = 0
    }
    return recent
  }
}

export function inOrderOfExpiry(a: Recent, b: Recent): number {
  return a.until - b.until || byRank(a, b)
}

/** The first position whose time passes a test that all later times pass too. */
function firstWhere({ records, gone }: KeyRecords, test: (time: number) => boolean): number {
  let low = gone
  let high = records.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (test(records[middle]!.time)) high = middle
    else low = middle + 1
  }
  return low
}
