import type { Warn } from '../error/warning.js'
import type { Place } from './place.js'

/** Works a result out with the aggregator's own code: from these values, or from all of the group's. */
export type Redo = (values?: readonly unknown[]) => unknown

/** One aggregator's state in one group, from which any value can be taken out again. */
export interface Tracker<Value = unknown, Handle = unknown> {
  /** Returns what `remove` will need. */
  add(value: Value, place: Place): Handle
  remove(handle: Handle): void
  result(redo: Redo, warn: Warn): unknown
}
