import type { Place } from './addresses.js'

/** A cell as the sheet's XML has it. */
export interface RawCell extends Place {
  readonly type: string
  readonly style: number
  /** Absent where the cell has no element for it, which is not the same as an empty one. */
  readonly value: string | undefined
  /** Empty where the cell shares the formula of another. */
  readonly formula: string | undefined
}
