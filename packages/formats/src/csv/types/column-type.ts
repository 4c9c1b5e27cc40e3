import type { Spelling } from './numbers.js'

/** How the numbers of a column are read, and what about them is worth a warning. */
export interface NumberType {
  readonly spelling: Spelling
  /**
   * `counts` take no `+5` or `12E3`, which may be codes; `quantities` do; and `amounts`, which the
   * user has declared, also take `$5`, `5-` and `(5)`.
   */
  readonly takes: 'counts' | 'quantities' | 'amounts'
  /** Whether the user has declared decimals, so that each becomes an `ExactDecimal`. */
  readonly isExact: boolean
  /** Whether `1.500`, which is read as one and a half, could be meant as fifteen hundred. */
  readonly isPointInDoubt: boolean
  /**
   * On a column that is a key: the fewest decimals that it was seen with. As long as cells have
   * these, and no trailing zero beyond them, no two spellings give the same number.
   */
  readonly keyDecimals?: number
}

export type ColumnType = NumberType | 'text'
