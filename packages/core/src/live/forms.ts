import type { Reduction } from '../aggregators/aggregator.js'
import type { Open } from '../engine/carrier.js'
import type { Context } from '../engine/stage.js'
import type { Link } from '../engine/step.js'
import type { Matching } from '../join/sides.js'
import type { KeyReader } from '../key/by.js'
import type { Key } from '../key/key-index.js'
import type { Ordering } from '../key/order.js'
import type { Selection } from '../path/selector.js'
import type { PivotColumns } from '../table/columns.js'
import type { Grouping } from '../table/grouping.js'

/**
 * What a link that keeps state says of itself, so that a live view can keep its result right. It is
 * only data and things that the step has anyway, so no step brings the code of views into a bundle.
 */
export type LiveForm = GroupsForm | PivotForm | TreeForm | SortForm | TakeForm | PairsForm | Refused

/** A row for each key, or one row if there are no keys. */
export interface GroupsForm {
  readonly does: 'groups'
  readonly grouping: Grouping
  /** Makes a row from the key's parts and the results. */
  readonly build: (values: readonly unknown[]) => unknown
}

/** A row for each key, with a cell for each column that any row has. */
export interface PivotForm {
  readonly does: 'columns'
  readonly keys: KeyReader
  readonly column: Selection
  readonly cell: Reduction
  readonly fill: unknown
  readonly openColumns: () => PivotColumns
}

/** One row, which holds the results of all groups. */
export interface TreeForm {
  readonly does: 'tree'
  readonly grouping: Grouping
  /** The step's own stage, for any grouping with these keys. */
  readonly openFor: (grouping: Grouping) => Open
}

/** All records, in another order. */
export interface SortForm {
  readonly does: 'sorts'
  readonly ordering: Ordering
}

/** The first `n` records: of each key if there are `keys`, and in an order if there is one. */
export interface TakeForm {
  readonly does: 'takes'
  readonly n: number
  readonly keys?: KeyReader
  readonly ordering?: Ordering
  readonly ties?: boolean
  /** Gives a function to call with the key of each record that is left out. */
  readonly watchDropped?: (context: Context) => (key: Key) => void
}

/** Each left record with each right one of its key. */
export interface PairsForm {
  readonly does: 'pairs'
  readonly matching: Matching
}

/** The step could be kept right, but for this option. */
export interface Refused {
  readonly does: 'refuses'
  readonly option: string
}

export function formOf({ live }: Link): LiveForm | undefined {
  return live as LiveForm | undefined
}
