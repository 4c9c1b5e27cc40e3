import type { Key } from '../key/key-index.js'
import type { Group } from '../table/grouping.js'

/** One key's sessions. It outlives the last by `gap`, to know stragglers into that one as late. */
export interface KeySessions {
  readonly key: Key
  /** In order of time. The first `closed` have been emitted, and go together: a shift each is quadratic. */
  sessions: Session[]
  closed: number
  /** Times before this lie in or before a session that was emitted. */
  floor: number
  isForgotten: boolean
}

export interface Session {
  readonly track: KeySessions
  readonly group: Group
  start: number
  end: number
  /** Its place in the heap. That lags behind `end`, so that most records need not touch the heap. */
  queuedEnd: number
  isMerged: boolean
  /** Whether it has changed since it was last emitted early. */
  isChanged: boolean
}

/** The position of the first session from `from` on that ends after `time`. */
export function firstEndingAfter(sessions: readonly Session[], from: number, time: number): number {
  let [low, high] = [from, sessions.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (sessions[middle]!.end > time) high = middle
    else low = middle + 1
  }
  return low
}

export function startingBefore(session: Session | undefined, time: number): Session | undefined {
  return session !== undefined && session.start < time ? session : undefined
}
