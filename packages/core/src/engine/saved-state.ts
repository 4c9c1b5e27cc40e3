import type { Key } from '../key/key-index.js'
import type { Part } from './divisible.js'

/** What a snapshot holds. Each stage has an entry of its own, in a form that only it knows. */
export interface RunState {
  readonly consumed: number
  /** Absent while input is still wanted; then, how many stages have flushed or been stopped. */
  readonly flushed: number | undefined
  /** Whether the source ran out, so that another may follow. After a `limit`, none is wanted. */
  readonly hasSourceEnded?: boolean
  /** For each stage, its saved form: `null` if it has none left, and `undefined` if it is new. */
  readonly stages: readonly unknown[]
  /** Rows on their way, each list with the stage it goes to. The last list is the next to go. */
  readonly pending: readonly { readonly to: number; readonly rows: readonly unknown[] }[]
  /** For each stage, what it must change as it loads. These are never saved. */
  readonly migrations?: readonly Migration[]
}

/**
 * Turns the pieces of a saved state into what today's options would have made. A stage calls these
 * as it loads, since it alone knows where its keys, groups and inner runs lie.
 */
export interface Migration {
  readonly key: (key: Key) => Key
  readonly group: (group: Part) => Part
  /** An inner run that has ended is `null`. */
  readonly run: (state: RunState | null) => RunState | null
}

export const AS_SAVED: Migration = { key: (key) => key, group: (group) => group, run: (run) => run }

/** An option whose value is not the one that a state was saved under. */
export interface OptionChange {
  readonly wasGiven: boolean
  readonly isGiven: boolean
  /** Its former and present values, if they are plain JSON. */
  readonly was: unknown
  readonly is: unknown
  /** For an option that is an object: whether it had this as its first member by name. */
  hadFirst(member: string, value: unknown): boolean
}

/** By an option's name, such as `window.size`: whether the state means the same after a change. */
export type Adjustable = Readonly<Record<string, (change: OptionChange) => boolean>>

/** Which options of a step may change under its saved state. If a step says nothing, none may. */
export interface StateFacts {
  /** Whether it can take the parts of its `by` in another order. */
  readonly reordersKeys?: boolean
  /** If its groups have an accumulator for each of its `fields`: the saved form of a new one. */
  readonly emptyField?: (name: string) => unknown
  readonly adjustable?: Adjustable
  /** Whether the steps that it runs inside itself must stay as they are. */
  readonly fixesInner?: boolean
}

/** For an option that has no bearing on the state. */
export function freely(): boolean {
  return true
}

/** For `expireAfter`. Without it, keys were saved with no time, and would all expire at once. */
export function ifItWasGiven({ wasGiven }: OptionChange): boolean {
  return wasGiven
}
