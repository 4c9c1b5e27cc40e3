import { columnOf } from './addresses.js'
import type { RawCell } from './raw-cell.js'

/** A formula that is one sum and nothing else. The group has what it adds up. */
const SUM = /^[=+]?(?:SUM\(|SUBTOTAL\(\d+,|(?:_xlfn\.)?AGGREGATE\(\d+,\d+,)([^()]*)\)$/i

const RANGE = /^\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?$/

/** A whole column of an Excel table, such as `Sales[amount]`. */
const TABLE_COLUMN = /^[^[\]]*\[[^[\]@#]+\]$/

/** Whether a cell adds up other rows of its own column. A sum across a row, or a running one, does not. */
export function isTotal({ formula = '', row, column }: RawCell): boolean {
  const terms = SUM.exec(formula)?.[1]
  if (terms === undefined) return false
  if (TABLE_COLUMN.test(terms)) return /^SUBTOTAL/i.test(formula)
  return terms.split(',').every((term) => {
    const [, left, top, right = left, bottom = top] = RANGE.exec(term.trim()) ?? []
    const isOwnColumn = left !== undefined && left === right && columnOf(left) === column
    return isOwnColumn && (Number(bottom) < row || Number(top) > row)
  })
}
