import type { Warn } from '../error/warning.js'
import type { Place } from './place.js'

/** What a tracker gives for its result, if that has to be worked out again from all the group's values. */
export const REDO: unique symbol = /* @__PURE__ */ Symbol()

/** One aggregator's state in one group, from which any value can be taken out again. */
export interface Tracker<Value = unknown, Handle = unknown> {
  /** Returns what `remove` will need. */
  add(value: Value, place: Place): Handle
  remove(handle: Handle): void
  result(warn: Warn): unknown
}
