import { serialize, type Fields } from '@keyfold/core/internal'
import { shortMarkOf } from '../../csv/cells.js'
import type { Dialect } from '../../csv/dialect.js'
import { canScanBytes } from '../../csv/scan/byte-scanner.js'
import type { Syntax } from '../../csv/scan/syntax.js'

/** A cell in the lines of the input. */
export interface SourceCell {
  readonly index: number
  /** The code of its decimal mark if it is a number, and else 0. */
  readonly mark: number
}

/**
 * How to write rows by copying cells from the lines that they were read from, so that those cells never
 * become values. It is plain data.
 */
export interface CopyPlan {
  readonly syntax: Pick<Syntax, 'delimiter' | 'quote'>
  readonly emptyText: '' | null
  /** The fields that are copied, by their names in the output. */
  readonly cells: ReadonlyMap<string, SourceCell>
  /** Set if all rows have just those fields, in that order. A copied row then comes as its line alone. */
  readonly isFixed: boolean
}

/** A row with its line. The record says which fields it has; the copied ones take their values from the line. */
export class CopiedRow {
  readonly record: Fields
  readonly line: string

  constructor(record: Fields, line: string) {
    this.record = record
    this.line = line
  }
}

/**
 * `columns` gives the input's column for each field that is to be copied. There is no plan if the
 * inputs are written in different ways, or a cell may stand for something other than what it shows.
 */
export function planCopy(
  dialects: readonly Dialect[],
  columns: ReadonlyMap<string, string>,
  isFixed: boolean,
): CopyPlan | undefined {
  const plans = dialects.map((dialect) => planFor(dialect, columns, isFixed))
  return new Set(plans.map((plan) => serialize(plan))).size === 1 ? plans[0] : undefined
}

function planFor(
  dialect: Dialect,
  columns: ReadonlyMap<string, string>,
  isFixed: boolean,
): CopyPlan | undefined {
  const { delimiter, quote, emptyText, names, types, nulls, isPadded } = dialect
  const hasDecimals = types.some((type) => type !== 'text' && type.isExact)
  if (!canScanBytes(dialect) || isPadded || nulls.length > 0 || hasDecimals) return undefined
  const indexes = new Map(names.map((name, index) => [name, index]))
  const cells = new Map<string, SourceCell>()
  for (const [name, column] of columns) {
    const index = indexes.get(column)
    if (index !== undefined) cells.set(name, { index, mark: shortMarkOf(dialect, index) })
  }
  return { syntax: { delimiter, quote }, emptyText, cells, isFixed }
}
