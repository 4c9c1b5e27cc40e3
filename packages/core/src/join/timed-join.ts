import { allOf, type Held } from '../engine/held.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import type { Selection } from '../path/selector.js'
import type { MatchWatcher } from '../watch/match-watcher.js'
import { Timeline, type SavedTimeline, type TimeRules } from '../window/timeline.js'
import { matchWatcherOf } from './no-match.js'
import { inOrderOfExpiry, RecentRecords, type Recent } from './recent-records.js'
import {
  canMatch,
  contentOf,
  otherSide,
  pairOf,
  sideOf,
  type Both,
  type Matching,
  type Side,
} from './sides.js'

/** What a join with `within` needs to know besides. */
export interface Timing {
  /** How much later than a side's record its match may be. */
  readonly reach: Both<number>
  /** Each reads a whole `{ left }` or `{ right }`. Absent if the clock stamps the records. */
  readonly times: Both<Selection> | undefined
  readonly rules: TimeRules
}

interface Saved extends SavedTimeline {
  readonly records: readonly Recent[]
  readonly nextRank: number
  readonly watch: unknown
}

/** A join of records that are close in time. Each is kept until the watermark has passed its reach. */
export class TimedJoin implements Stage {
  readonly deadline: Stage['deadline']
  private readonly recent = new RecentRecords()
  private readonly watch: MatchWatcher
  private readonly timeline: Timeline
  private nextRank = 0
  /** Whether a silence may find unmatched records to emit. */
  private mayOweRows = false

  constructor(
    private readonly matching: Matching,
    private readonly timing: Timing,
    private readonly context: Context,
  ) {
    this.watch = matchWatcherOf(context)
    this.timeline = new Timeline(timing.rules, context)
    if (this.timeline.followsClock) this.deadline = () => this.nextDeadline()
  }

  push(record: unknown): unknown {
    const { timeline, recent } = this
    const { reach, times } = this.timing
    const side = sideOf(record)
    const own = contentOf(record, side)
    const key = this.matching.keys[side].read(own)
    const time = timeline.timeOf(record, times?.[side])
    if (time < timeline.watermark)
      throw timeline.late(time, 'records that it could match may be gone')
    const other = otherSide(side)
    const until = time + reach[side]
    const isKeyless = !canMatch(key)
    const matches = isKeyless ? [] : recent.find(other, key, time - reach[other], until)
    if (matches.some(({ status }) => status === 'abandoned')) {
      throw timeline.lateAfterSilence(time, 'its match was emitted as unmatched')
    }

    this.watch.noteKey(side, key)
    for (const match of matches) match.status = 'matched'
    if (!isKeyless) {
      const status = matches.length > 0 ? 'matched' : 'waiting'
      this.keep({ key, side, record: own, time, rank: this.nextRank++, until, status })
    }
    timeline.advance(time)
    const others = isKeyless && this.matching.isOuter[side] ? [{ record: null }] : matches
    if (this.hasRowDue(timeline.watermark) || others.length > 1) {
      return this.context.emitAll(this.answer(side, own, others))
    }
    return others.length === 0 ? NOTHING : pairOf(side, own, others[0]!.record)
  }

  *tick(now: number): Generator<unknown> {
    const isIdle = this.timeline.tick(now)
    yield* this.expire(this.timeline.watermark)
    if (!isIdle || !this.mayOweRows) return
    this.mayOweRows = false
    // They are kept all the same, so that a match which does come is known to be late.
    for (const recent of this.recent.all.filter(this.isOwed).sort(inOrderOfExpiry)) {
      recent.status = 'abandoned'
      yield pairOf(recent.side, recent.record, null)
    }
  }

  flush(): Iterable<unknown> {
    return this.expire(Infinity)
  }

  watermark(): number {
    return this.timeline.watermark
  }

  save(): Saved {
    const records = this.recent.all.slice().sort(inOrderOfExpiry)
    return { ...this.timeline.save(), records, nextRank: this.nextRank, watch: this.watch.save() }
  }

  load(saved: unknown): void {
    const { records, nextRank, watch } = saved as Saved
    this.timeline.load(saved as Saved)
    for (const recent of records) this.keep(recent)
    this.nextRank = nextRank
    this.watch.merge(watch)
  }

  held(): Held[] {
    return [allOf(this.recent.all, true)]
  }

  private keep(recent: Recent): void {
    this.recent.add(recent)
    if (recent.status === 'matched') this.watch.hasMatched = true
    this.mayOweRows ||= this.isOwed(recent)
  }

  private readonly isOwed = ({ side, status }: Recent): boolean =>
    status === 'waiting' && this.matching.isOuter[side]

  /** Lets expired records go, up to the first that has to come out as unmatched. */
  private hasRowDue(watermark: number): boolean {
    const { recent } = this
    while (recent.first !== undefined && recent.first.until < watermark) {
      if (this.isOwed(recent.first)) return true
      recent.removeFirst()
    }
    return false
  }

  private *answer(
    side: Side,
    own: unknown,
    others: readonly { record: unknown }[],
  ): Generator<unknown> {
    for (const { record } of others) yield pairOf(side, own, record)
    yield* this.expire(this.timeline.watermark)
  }

  private *expire(watermark: number): Generator<unknown> {
    while (this.hasRowDue(watermark)) {
      const { side, record } = this.recent.removeFirst()
      yield pairOf(side, record, null)
    }
  }

  private nextDeadline(): number | undefined {
    const { first } = this.recent
    // A match may come at `until` itself, so the record expires a millisecond later.
    return this.timeline.deadline(first && first.until + 1, this.mayOweRows)
  }
}
