import { ExpiringIndex } from '../key/expiring-index.js'
import type { Key } from '../key/key-index.js'
import { keyText } from '../key/key-text.js'
import { isObject } from '../kind/kinds.js'
import { Heap } from '../collection/heap.js'

/** How a stream is cut into partitions, each of which is about in order. */
export interface PartitionRules {
  /** Throws to reject the record. */
  readonly read: (record: unknown) => Key
  /** Whether these are as many partitions as were promised. */
  readonly areAllSeen: (seen: readonly Key[]) => boolean
  /** In place of the usual advice for a late record whose partition was not being waited for. */
  readonly advice?: string
}

interface Partition {
  readonly key: Key
  latest: number
  /** Its place in the heap. That lags behind `latest`, so that most records need not touch the heap. */
  queued: number
  isDropped: boolean
}

export interface SavedPartitions {
  readonly isWaiting: boolean
  readonly latest: readonly (readonly [Key, number])[]
}

/** The latest time of each partition that has been heard from, and the least of those. */
export class Partitions {
  private readonly heard = new ExpiringIndex<Partition>()
  private readonly slowestFirst = new Heap<Partition>((a, b) => a.queued - b.queued)
  /** The keys so far, while more are awaited. */
  private seen: Key[] | undefined = []
  /** When the first record came. */
  private startedAt: number | undefined

  constructor(private readonly rules: PartitionRules) {}

  /** When the longest silence began. A partition that is awaited has been silent since the first record. */
  get silentSince(): number {
    if (this.heard.size === 0) return Infinity
    return this.seen === undefined ? this.heard.oldestSeenAt! : this.startedAt!
  }

  /** The time that all partitions have reached. */
  get least(): number {
    const heap = this.slowestFirst
    while (this.seen === undefined && heap.top !== undefined) {
      const { top } = heap
      if (top.isDropped) heap.pop()
      else if (top.queued === top.latest) return top.latest
      else {
        top.queued = top.latest
        heap.replaceTop(top)
      }
    }
    return -Infinity
  }

  /** The partition of a record. Throws to reject it. */
  read(record: unknown): Key {
    const key = this.rules.read(record)
    // A cyclic key is refused now. In `advance`, the record would have been taken already.
    if (key.some(isObject)) keyText(key, -1)
    return key
  }

  /** What else would have admitted a late record, if its partition was not being waited for. */
  adviceFor(key: Key): string | undefined {
    if (this.heard.get(key) !== undefined) return undefined
    return (
      this.rules.advice ??
      'its partition was not waited for, which "partitions.count" or a longer "idle" changes'
    )
  }

  advance(key: Key, time: number, now: number): void {
    this.startedAt ??= now
    const partition = this.heard.get(key) ?? this.open(key, time)
    if (time > partition.latest) partition.latest = time
    this.heard.touch(partition, now)
  }

  /** Stops waiting for the partitions that have been silent since `time` or longer. */
  dropSilentSince(time: number): void {
    if (this.silentSince > time) return
    this.seen = undefined
    for (let silent; (silent = this.heard.takeSeenBy(time)) !== undefined;) silent.isDropped = true
  }

  save(): SavedPartitions {
    const latest = Array.from(this.heard, ([{ key, latest }]) => [key, latest] as const)
    return { isWaiting: this.seen !== undefined, latest }
  }

  load({ isWaiting, latest }: SavedPartitions, now: number): void {
    if (!isWaiting) this.seen = undefined
    for (const [key, time] of latest) this.advance(key, time, now)
  }

  private open(key: Key, time: number): Partition {
    const partition = { key, latest: time, queued: time, isDropped: false }
    this.slowestFirst.push(partition)
    this.seen?.push(key)
    if (this.seen !== undefined && this.rules.areAllSeen(this.seen)) this.seen = undefined
    return partition
  }
}
