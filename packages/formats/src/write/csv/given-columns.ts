import { KeyfoldError } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import { closest, describe, option, words, type Warn } from '@keyfold/core/internal'
import { cellsOf } from '../cells.js'
import type { CopyPlan } from '../copy/copy-plan.js'
import { CsvCopier } from '../copy/csv-copier.js'
import type { TextEncoder } from '../encoder.js'
import type { CsvStyle } from './cell-writer.js'
import { csvHeader, CsvLines } from './lines.js'

/** So many names of fields that were left out are kept, to suggest one for a misspelt column. */
const MOST_REMEMBERED = 1000

/** Writes the given columns at once. It warns of other fields, and of a column that no row has. */
export function encodeColumns(
  style: CsvStyle,
  columns: readonly string[],
  warn: Warn,
): TextEncoder {
  const lines = new CsvLines(style, columns, warn)
  const listed = new Set(columns)
  const unseen = new Set(columns)
  const leftOut = new Set<string>()
  let hasRows = false

  function noteNames(row: unknown): void {
    for (const [name] of cellsOf(row)) {
      unseen.delete(name)
      if (listed.has(name) || leftOut.size === MOST_REMEMBERED) continue
      if (leftOut.size === 0) {
        const text = words`fields that ${option('columns')} does not list, such as ${describe(name)}, are left out`
        warn({ code: 'columns', text })
      }
      leftOut.add(name)
    }
  }

  return {
    start: () => csvHeader(style, columns, warn),
    encode(rows) {
      hasRows = true
      for (const row of rows) {
        if (lines.addRepeat(row)) continue
        noteNames(row)
        lines.addListed(row)
      }
      return lines.take()
    },
    finish() {
      for (const name of hasRows ? unseen : []) {
        const meant = closest(name, leftOut)
        const hint = meant === undefined ? '' : `; did you mean ${describe(meant)}?`
        const text = words`${option('columns')} lists ${describe(name)}, which no row has${hint}`
        warn({ code: 'unknown-column', path: name, text })
      }
      return []
    },
  }
}

/** Writes at once, for rows that are known to have no field but these columns. */
export function encodeFixedColumns(
  style: CsvStyle,
  columns: readonly string[],
  warn: Warn,
  copying?: CopyPlan,
): TextEncoder {
  const copier = copying && new CsvCopier(copying, style)
  const lines = new CsvLines(style, columns, warn, copier)
  return {
    start: () => csvHeader(style, columns, warn),
    encode(rows) {
      copier?.load(rows)
      for (const given of rows) {
        const row = lines.copyOrFill(given)
        if (row === NOTHING || lines.add(row)) continue
        const [name] = cellsOf(row).find(([each]) => !columns.includes(each))!
        throw new KeyfoldError(
          'bad-state',
          `a row has the field ${describe(name)}, which the header lacks`,
        )
      }
      return lines.take()
    },
    finish: () => [],
  }
}
