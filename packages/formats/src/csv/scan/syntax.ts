import type { Pattern } from '../../table-options.js'

/** The delimiter of plain lines: each is one cell, unless a pattern takes it apart. */
export const NO_DELIMITER = '\n'

/** How text is cut into rows and cells. */
export interface Syntax {
  readonly delimiter: string
  /** Absent if no cell is quoted. */
  readonly quote?: string
  /** Absent if a quote inside a cell is written twice, and `none` if it stands there as it is. */
  readonly escape?: string
  /** Whether a row whose quotes make no sense is read without quoting, as suits most TSV. */
  readonly isLenient?: boolean
  /** Whether quoting is asked for or proven, so that no row is suspected of stray quotes. */
  readonly trustsQuotes?: boolean
  readonly comment?: string
  /** Aligned columns: the least number of spaces between two cells. */
  readonly gap?: 1 | 2
  readonly pattern?: Pattern
}

/** What lies between two cells. */
export type Separation = Pick<Syntax, 'delimiter' | 'gap'>
