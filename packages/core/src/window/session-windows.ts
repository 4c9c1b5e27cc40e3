import { Heap } from '../collection/heap.js'
import { TreeList } from '../collection/tree-list.js'
import { byRank, type Part } from '../engine/divisible.js'
import { sampleOf, type Held } from '../engine/held.js'
import type { Migration } from '../engine/saved-state.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import type { Group, Grouping, KeyedValues } from '../table/grouping.js'
import { startingBefore, type Session, type KeySessions } from './session.js'
import type { Interval, SavedTimeline, Timeline } from './timeline.js'

/** A reminder to forget a key, unless it has been heard from since. */
interface Expiry {
  readonly track: KeySessions
  readonly floor: number
}

interface Saved extends SavedTimeline {
  readonly forgottenThrough: number
  readonly nextRank: number
  readonly tracks: readonly {
    readonly key: Key
    readonly floor: number
    readonly sessions: readonly (Interval & {
      readonly group: Part
      readonly isChanged?: boolean
    })[]
  }[]
}

/** Sessions for each key. A record that bridges two sessions merges them. */
export class SessionWindows implements Stage {
  readonly deadline: Stage['deadline']
  private readonly tracks = new KeyIndex<KeySessions>()
  private readonly due = new Heap<Session>(
    (a, b) => a.queuedEnd - b.queuedEnd || byRank(a.group, b.group),
  )
  private readonly expiries = new Heap<Expiry>((a, b) => a.floor - b.floor)
  /** The floor of every key that has no track: the end of the last session forgotten. */
  private forgottenThrough = -Infinity
  private nextRank = 0

  constructor(
    private readonly grouping: Grouping,
    private readonly gap: number,
    private readonly timeline: Timeline,
    private readonly rowsOf: (
      group: Group,
      window: Interval,
      isFinal: boolean,
    ) => Iterable<unknown>,
    private readonly context: Context,
  ) {
    if (timeline.followsClock) this.deadline = () => timeline.deadline(this.nextDue()?.end)
  }

  push(record: unknown): unknown {
    const time = this.timeline.timeOf(record)
    this.place(this.grouping.read(record), time)
    this.timeline.advance(time)
    const { watermark } = this.timeline
    this.forget(watermark)
    if (this.due.top!.queuedEnd > watermark) return NOTHING
    return this.context.emitAll(this.closeThrough(watermark))
  }

  *tick(now: number): Generator<unknown> {
    const { timeline } = this
    yield* this.closeThrough(timeline.tick(now) ? Infinity : timeline.watermark)
    if (!timeline.takeEarly(now)) return
    const changed = this.due.items.filter(({ isChanged, isMerged }) => isChanged && !isMerged)
    for (const session of changed.sort((a, b) => a.end - b.end || byRank(a.group, b.group))) {
      session.isChanged = false
      yield* this.rowsOf(session.group, session, false)
    }
  }

  watermark(): number {
    return this.timeline.watermark
  }

  flush(): Iterable<unknown> {
    return this.closeThrough(Infinity)
  }

  save(): Saved {
    const live = new Set([...this.due.items, ...this.expiries.items].map(({ track }) => track))
    const tracks = [...live]
      .filter((track) => !track.isForgotten)
      .map(({ key, floor, sessions }) => ({
        key,
        floor,
        sessions: sessions.slice().map(({ start, end, group, isChanged }) => ({
          start,
          end,
          isChanged,
          group: this.grouping.save(group),
        })),
      }))
    const { forgottenThrough, nextRank } = this
    return { ...this.timeline.save(), forgottenThrough, nextRank, tracks }
  }

  load(saved: unknown, migration: Migration): void {
    const { forgottenThrough, nextRank, tracks } = saved as Saved
    this.timeline.load(saved as Saved)
    this.forgottenThrough = forgottenThrough
    this.nextRank = nextRank
    for (const { key, floor, sessions } of tracks) {
      const track = this.openTrack(migration.key(key), floor)
      for (const [position, each] of sessions.entries()) {
        const group = this.grouping.load(migration.group(each.group))
        track.sessions.insertAt(position, this.openSession(track, group, each, each.isChanged))
      }
      if (sessions.length === 0) this.expiries.push({ track, floor })
    }
  }

  held(): Held[] {
    const { items } = this.due
    // A session leads to all the others of its key, so only its group is weighed.
    const groups = {
      *[Symbol.iterator]() {
        for (const { group } of items) yield group
      },
    }
    return [sampleOf(groups, items.length)]
  }

  /** Adds a record to the session it touches, merging two or opening one as needed. */
  private place(keyed: KeyedValues, time: number): void {
    const { grouping, timeline } = this
    const end = time + this.gap
    let track = this.tracks.get(keyed.key)
    const floor = track?.floor ?? this.forgottenThrough
    if (time < floor && !timeline.isStamped) throw timeline.lateForWindow(time, floor)
    const at = track?.sessions.countWhile((each) => each.end <= time) ?? 0
    let session = startingBefore(track?.sessions.at(at), end)
    const bridged = startingBefore(track?.sessions.at(at + 1), end)

    if (session === undefined) {
      if (end <= timeline.watermark) throw timeline.lateForWindow(time, end)
      track ??= this.openTrack(keyed.key, floor)
      session = this.openSession(track, grouping.create(keyed.key, this.nextRank++), {
        start: time,
        end,
      })
      track.sessions.insertAt(at, session)
    } else grouping.checkAdd(session.group, keyed)
    if (bridged !== undefined) {
      grouping.checkAdd(bridged.group, keyed)
      session = this.merge(session, bridged)
      session.track.sessions.removeAt(session === bridged ? at : at + 1)
    }
    grouping.add(session.group, keyed)
    session.isChanged = true
    session.start = Math.min(session.start, time)
    session.end = Math.max(session.end, end)
  }

  /** The session that was opened first takes in the other, so its values stay first. */
  private merge(before: Session, after: Session): Session {
    const [kept, gone] = byRank(before.group, after.group) < 0 ? [before, after] : [after, before]
    this.grouping.checkMerge(kept.group, gone.group)
    this.grouping.merge(kept.group, gone.group)
    kept.start = before.start
    kept.end = after.end
    gone.isMerged = true
    return kept
  }

  private openTrack(key: Key, floor: number): KeySessions {
    const track = { key, floor, sessions: new TreeList<Session>(), isForgotten: false }
    this.tracks.add(track)
    return track
  }

  private openSession(
    track: KeySessions,
    group: Group,
    { start, end }: Interval,
    isChanged = true,
  ): Session {
    const session = { track, group, start, end, queuedEnd: end, isMerged: false, isChanged }
    this.due.push(session)
    return session
  }

  /** The open session that ends first. The heap is put right only as far as that needs. */
  private nextDue(): Session | undefined {
    for (let top = this.due.top; top !== undefined; top = this.due.top) {
      if (top.isMerged) this.due.pop()
      else if (top.queuedEnd === top.end) return top
      else {
        top.queuedEnd = top.end
        this.due.replaceTop(top)
      }
    }
    return undefined
  }

  private *closeThrough(time: number): Generator<unknown> {
    for (let session; (session = this.nextDue()) !== undefined && session.end <= time;) {
      const { track, group, end } = session
      this.due.pop()
      track.sessions.removeAt(0)
      track.floor = end
      this.expiries.push({ track, floor: end })
      yield* this.rowsOf(group, session, true)
    }
    this.forget(this.timeline.watermark)
  }

  private forget(watermark: number): void {
    while (this.expiries.top !== undefined && this.expiries.top.floor + this.gap <= watermark) {
      const { track, floor } = this.expiries.pop()!
      if (track.isForgotten || track.floor !== floor || track.sessions.length > 0) continue
      track.isForgotten = true
      this.tracks.delete(track.key)
      this.forgottenThrough = Math.max(this.forgottenThrough, floor)
    }
  }
}
