import { describe, isExactDecimal, isObject, type Warn } from '@keyfold/core/internal'
import { cellText, recordFor } from './cells.js'
import type { TextEncoder } from './encoder.js'

/**
 * Each row as bare text on a line, for shell loops. A record with one field gives that field's text,
 * so lines that were read come out as they were. Other records, and lists, are JSON.
 */
export function encodeLines(warn: Warn): TextEncoder {
  function toLine(row: unknown): string {
    const values = Object.values(recordFor(row))
    const [first] = values
    const isBare =
      values.length === 1 && (!isObject(first) || first instanceof Date || isExactDecimal(first))
    const text = cellText(isBare ? first : row)
    if (text.includes('\n')) {
      const problem = `a value such as ${describe(text)} holds a line break, so it takes several lines`
      warn({ code: 'line-breaks', text: `${problem}; NDJSON keeps each on one` })
    }
    return `${text}\n`
  }
  return { encode: (rows) => rows.map(toLine).join(''), finish: () => [] }
}
