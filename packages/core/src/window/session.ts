import type { TreeList } from '../collection/tree-list.js'
import type { Key } from '../key/key-index.js'
import type { Group } from '../table/grouping.js'

/** One key's sessions. It outlives the last by `gap`, to know stragglers into that one as late. */
export interface KeySessions {
  readonly key: Key
  /** Those that are open, in order of time. */
  readonly sessions: TreeList<Session>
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

export function startingBefore(session: Session | undefined, time: number): Session | undefined {
  return session !== undefined && session.start < time ? session : undefined
}
