import type { Layout } from './survey/layout.js'
import type { TableTypes } from './types/settle-types.js'

/** All that is needed to read the rows of one input. It is plain data, so it can go to a worker. */
export interface Dialect extends Layout, TableTypes {
  readonly skipFooter: number
  /** The cells that stand for `null`. */
  readonly nulls: readonly string[]
  /** What an empty cell of text is read as. */
  readonly emptyText: '' | null
}
