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
interface Half extends Keyed, Placed, Due {
  readonly side: Side
  readonly value: unknown
  readonly name: string
  isPresent: boolean
  /** Absent if its key can match nothing. */
  bucket: Bucket | undefined
  /** Its row without a match, if it has one. */
  alone: Sent | undefined
  /** Only a right record has these: its row with each left one. */
  pairs: Map<Half, Sent> | undefined
}

/** The records of one key. */
interface Bucket extends Keyed, Due {
  readonly sides: Both<Set<Half>>
  /** For each side: whether it had records when the bucket was last settled. */
  readonly wasFilled: [boolean, boolean]
}

/** Keeps a join's rows right. A change costs as much as the rows that its record is in. */
export class Pairs implements Operator<Half> {
  readonly entryBytes = 500
  private readonly index = new KeyIndex<Bucket>()
  private readonly buckets = new DueList<Bucket>((bucket) => this.settleBucket(bucket))
  private readonly halves = new DueList<Half>((half) => this.settleHalf(half))
  private readonly watcher: MatchWatcher

  constructor(
    private readonly matching: Matching,
    private readonly outlet: Outlet,
    private readonly inner: InnerLink,
  ) {
    this.watcher = matchWatcherOf(inner.context)
  }

  read(record: unknown, place: Place, name: string): Half {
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

  add(half: Half): void {
    half.isPresent = true
    this.halves.add(half)
    if (!canMatch(half.key)) return
    half.bucket ??= this.index.get(half.key) ?? this.open(half.key)
    half.bucket.sides[half.side].add(half)
    this.buckets.add(half.bucket)
  }

  remove(half: Half): void {
    const { side, bucket } = half
    half.isPresent = false
    half.bucket = undefined
    this.retractAlone(half)
    if (bucket === undefined) return
    bucket.sides[side].delete(half)
    this.buckets.add(bucket)
    for (const other of bucket.sides[otherSide(side)]) {
      const [left, { pairs }] = side === LEFT ? [half, other] : [other, half]
      this.outlet.retract(pairs?.get(left) ?? NONE_SENT)
      pairs?.delete(left)
    }
  }

  settle(): void {
    this.buckets.settle()
    this.halves.settle()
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
        for (const other of sides[otherSide(side)]) this.halves.add(other)
      }
      wasFilled[side] = isFilled
    }
    if (!wasFilled.includes(true)) this.index.delete(key)
  }

  private settleHalf(half: Half): void {
    if (!half.isPresent) return
    const { side, bucket } = half
    const others = bucket?.sides[otherSide(side)]
    if (others === undefined || others.size === 0) return this.sendAlone(half)
    this.watcher.hasMatched = true
    this.retractAlone(half)
    for (const other of others) {
      if (side === LEFT) this.sendPair(half, other)
      else this.sendPair(other, half)
    }
  }

  /** A join gives a pair when its later record comes. */
  private sendPair(left: Half, right: Half): void {
    if (right.pairs?.has(left)) return
    const [earlier, later] = byPlace(left, right) < 0 ? [left, right] : [right, left]
    const row = pairOf(LEFT, left.value, right.value)
    const name = `(${left.name},${right.name})`
    const sent = this.outlet.send(NONE_SENT, row, this.placeOf(false, later, earlier), name)
    right.pairs ??= new Map()
    right.pairs.set(left, sent)
  }

  /** It gives a record that can match nothing at once, and one that found no match at the end. */
  private sendAlone(half: Half): void {
    const { side, value, bucket } = half
    if (!this.matching.isOuter[side] || half.alone !== undefined) return
    const place = this.placeOf(bucket !== undefined, half, half)
    const name = side === LEFT ? `(${half.name},)` : `(,${half.name})`
    half.alone = this.outlet.send(NONE_SENT, pairOf(side, value, null), place, name)
  }

  private retractAlone(half: Half): void {
    this.outlet.retract(half.alone ?? NONE_SENT)
    half.alone = undefined
  }

  private placeOf(isAtEnd: boolean, later: Half, earlier: Half): Place {
    const { position } = this.inner
    return derivePlace(position, Number(isAtEnd), derivePlace(position, later.place, earlier.place))
  }
}
