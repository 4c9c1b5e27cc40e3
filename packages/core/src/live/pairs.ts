import { matchWatcherOf } from '../join/no-match.js'
import {
  canMatch,
  contentOf,
  LEFT,
  otherSide,
  pairOf,
  RIGHT,
  sideOf,
  type Both,
  type Matching,
  type Side,
} from '../join/sides.js'
import { KeyIndex, type Key, type Keyed } from '../key/key-index.js'
import type { MatchWatcher } from '../watch/match-watcher.js'
import type { InnerLink } from './hop.js'
import { DueList, type Due, type Operator } from './operator.js'
import { NONE_SENT, type Outlet, type Sent } from './outlet.js'
import { byPlace, derivePlace, type Place, type Placed } from './place.js'

/** A record of one side. */
interface SideEntry extends Keyed, Placed, Due {
  readonly side: Side
  readonly value: unknown
  readonly name: string
  isPresent: boolean
  /** Absent if its key can match nothing. */
  bucket: Bucket | undefined
  /** Its row without a match, if it has one. */
  alone: Sent | undefined
  /** Only a right record has these: its row with each left one. */
  pairs: Map<SideEntry, Sent> | undefined
}

/** The records of one key. */
interface Bucket extends Keyed, Due {
  readonly sides: Both<Set<SideEntry>>
  /** For each side: whether it had records when the bucket was last settled. */
  readonly wasFilled: [boolean, boolean]
}

/** Keeps a join's rows right. A change costs as much as the rows that its record is in. */
export class Pairs implements Operator<SideEntry> {
  readonly entryBytes = 500
  private readonly index = new KeyIndex<Bucket>()
  private readonly buckets = new DueList<Bucket>((bucket) => this.settleBucket(bucket))
  private readonly entries = new DueList<SideEntry>((entry) => this.settleEntry(entry))
  private readonly watcher: MatchWatcher

  constructor(
    private readonly matching: Matching,
    private readonly outlet: Outlet,
    private readonly inner: InnerLink,
  ) {
    this.watcher = matchWatcherOf(inner.context)
  }

  read(record: unknown, place: Place, name: string): SideEntry {
    const side = sideOf(record)
    const value = contentOf(record, side)
    const key = this.matching.keys[side].read(value)
    // The look-up rejects a key that cannot be compared, such as a cyclic one.
    const bucket = this.index.get(key)
    this.watcher.noteKey(side, key)
    return {
      side,
      key,
      value,
      place,
      name,
      bucket,
      isPresent: false,
      isDue: false,
      alone: undefined,
      pairs: undefined,
    }
  }

  add(entry: SideEntry): void {
    entry.isPresent = true
    this.entries.add(entry)
    if (!canMatch(entry.key)) return
    entry.bucket ??= this.index.get(entry.key) ?? this.open(entry.key)
    entry.bucket.sides[entry.side].add(entry)
    this.buckets.add(entry.bucket)
  }

  remove(entry: SideEntry): void {
    const { side, bucket } = entry
    entry.isPresent = false
    entry.bucket = undefined
    this.retractAlone(entry)
    if (bucket === undefined) return
    bucket.sides[side].delete(entry)
    this.buckets.add(bucket)
    for (const other of bucket.sides[otherSide(side)]) {
      const [left, { pairs }] = side === LEFT ? [entry, other] : [other, entry]
      this.outlet.retract(pairs?.get(left) ?? NONE_SENT)
      pairs?.delete(left)
    }
  }

  settle(): void {
    this.buckets.settle()
    this.entries.settle()
  }

  private open(key: Key): Bucket {
    const bucket: Bucket = {
      key,
      sides: [new Set(), new Set()],
      wasFilled: [false, false],
      isDue: false,
    }
    this.index.add(bucket)
    return bucket
  }

  /** When a side gains its first record or loses its last, the other side's rows without a match go or come. */
  private settleBucket({ key, sides, wasFilled }: Bucket): void {
    for (const side of [LEFT, RIGHT] as const) {
      const isFilled = sides[side].size > 0
      if (isFilled !== wasFilled[side] && this.matching.isOuter[otherSide(side)]) {
        for (const other of sides[otherSide(side)]) this.entries.add(other)
      }
      wasFilled[side] = isFilled
    }
    if (!wasFilled.includes(true)) this.index.delete(key)
  }

  private settleEntry(entry: SideEntry): void {
    if (!entry.isPresent) return
    const { side, bucket } = entry
    const others = bucket?.sides[otherSide(side)]
    if (others === undefined || others.size === 0) return this.sendAlone(entry)
    this.watcher.hasMatched = true
    this.retractAlone(entry)
    for (const other of others) {
      if (side === LEFT) this.sendPair(entry, other)
      else this.sendPair(other, entry)
    }
  }

  /** A join gives a pair when its later record comes. */
  private sendPair(left: SideEntry, right: SideEntry): void {
    if (right.pairs?.has(left)) return
    const [earlier, later] = byPlace(left, right) < 0 ? [left, right] : [right, left]
    const row = pairOf(LEFT, left.value, right.value)
    const name = `(${left.name},${right.name})`
    const sent = this.outlet.send(NONE_SENT, row, this.placeOf(false, later, earlier), name)
    right.pairs ??= new Map()
    right.pairs.set(left, sent)
  }

  /** A join gives a record with a missing key at once, and any other without a match at the end. */
  private sendAlone(entry: SideEntry): void {
    const { side, value, bucket } = entry
    if (!this.matching.isOuter[side] || entry.alone !== undefined) return
    const place = this.placeOf(bucket !== undefined, entry, entry)
    const name = side === LEFT ? `(${entry.name},)` : `(,${entry.name})`
    entry.alone = this.outlet.send(NONE_SENT, pairOf(side, value, null), place, name)
  }

  private retractAlone(entry: SideEntry): void {
    this.outlet.retract(entry.alone ?? NONE_SENT)
    entry.alone = undefined
  }

  private placeOf(isAtEnd: boolean, later: SideEntry, earlier: SideEntry): Place {
    const { position } = this.inner
    return derivePlace(position, Number(isAtEnd), derivePlace(position, later.place, earlier.place))
  }
}
