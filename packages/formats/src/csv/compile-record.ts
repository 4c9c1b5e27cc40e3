import { compileLiteral } from '@keyfold/core/internal'
import { Interner } from '../bytes/interner.js'
import type { CellReader } from './cells.js'
import type { ByteScanner } from './scan/byte-scanner.js'
import { ESCAPED } from './scan/scanned-row.js'
import { readShortDecimal } from './types/short-decimal.js'

/** A field of a record. One that has no reader is `null`. */
export interface Field {
  readonly name: string
  readonly reader: CellReader | undefined
}

/** The texts of only so many columns are interned, since each has a table that may grow large. */
const MOST_INTERNED = 12

/**
 * Generated code that makes the record of the row just scanned, with one literal. It reads short
 * numbers and plain text itself, and asks the column's reader about any other cell.
 */
export function compileRecord(
  scanner: ByteScanner,
  fields: readonly Field[],
): (() => unknown) | undefined {
  const scope: Record<string, unknown> = { scanner, readShortDecimal }
  let interned = 0
  const statements = fields.map(({ reader }, place) => {
    if (reader === undefined) return `const value${place} = null`
    const { index, mark, empty } = reader
    const slowly = `reader${place}.read()`
    scope[`reader${place}`] = reader
    if (mark !== 0 && !reader.isWatched) {
      return `number = readShortDecimal(codes, starts[${index}], ends[${index}], ${mark})
        const value${place} = number === number ? number : ${slowly}`
    }
    if (!reader.isPlainText || interned++ >= MOST_INTERNED) return `const value${place} = ${slowly}`
    scope[`texts${place}`] = new Interner()
    return `start = starts[${index}], end = ends[${index}]
      const value${place} = start === end ? ${JSON.stringify(empty)}
        : forms[${index}] < ${ESCAPED} ? texts${place}.text(chunk, start, end) : ${slowly}`
  })
  const source = `const { chunk, codes, starts, ends, forms } = scanner
    let start, end, number
    ${statements.join('\n')}`
  return compileLiteral(
    fields.map(({ name }) => name),
    source,
    scope,
  )
}
