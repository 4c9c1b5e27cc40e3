import type { RowIndex } from '../key/row-index.js'

/** Things of one kind that a stage keeps in memory: all of them, or a few that stand for the rest. */
export interface Held {
  readonly count: number
  readonly entries: readonly unknown[]
  /** All of them, where `entries` are only a few. */
  readonly all?: Iterable<unknown>
  /** Whether each also has a place in an index of keys. */
  readonly isIndexed?: boolean
}

const SAMPLE_SIZE = 16

export function allOf(entries: readonly unknown[], isIndexed = false): Held {
  return { count: entries.length, entries, isIndexed }
}

/** Things that cannot be measured, and are taken to have this many bytes each. */
export function weighing(count: number, bytes: number): Held {
  return { count, entries: [new Uint8Array(bytes)] }
}

export function keysOf(index: RowIndex): Held[] {
  const { indexed, lists } = index.contents()
  return [allOf(indexed, true), ...lists.map((list) => allOf(list))]
}

/** The first few of `count` indexed entries that cannot be listed cheaply. */
export function sampleOf(entries: Iterable<unknown>, count: number): Held {
  const first: unknown[] = []
  for (const entry of entries) if (first.push(entry) === SAMPLE_SIZE) break
  return { count, entries: first, all: entries, isIndexed: true }
}
