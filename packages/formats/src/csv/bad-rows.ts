import { describe, option, words, type Wording } from '@keyfold/core/internal'
import type { Dialect } from './dialect.js'
import { LineScanner } from './scan/line-scanner.js'
import type { Scanner } from './scan/scanner.js'

/** Why the cells of the row just scanned make no record, if they do not. */
export function whyMisshapen(scanner: Scanner, dialect: Dialect): Wording | undefined {
  if (scanner instanceof LineScanner)
    return scanner.isMatch ? undefined : words`the line does not match the ${option('pattern')}`
  const { names, spareNames, delimiter, gap } = dialect
  const isLong = !scanner.isEmptyFrom(names.length + spareNames.length)
  // Between runs of spaces, nothing says which cell is the missing one.
  if (!isLong && (gap === undefined || scanner.count >= names.length)) return undefined
  const shape = `the row has ${scanner.count} cells, and the header ${names.length}`
  if (scanner.cell(0).startsWith('#'))
    return words`${shape}; if it is a comment, give ${option('comment', '#')}`
  if (names.length === 1 && delimiter !== '\t')
    return words`${shape}; if the file has one column, give ${option('delimiter', '\t')}; if a title is above it, ${option('skipLines')}; if it is no table, ${option('format', 'lines')}`
  if (gap !== undefined)
    return words`${shape}; columns with spaces or gaps need a ${option('pattern')}`
  return words`${shape}; quote cells that hold ${describe(delimiter)}, or give ${option('delimiter')} or ${option('skipLines')}, or ${option('format', 'lines')} if it is no table`
}

/** Why a row's quotes make no sense, and which option would read it. */
export function whyMisquoted(rowText: string, isUnclosed: boolean, dialect: Dialect): Wording {
  const fault = isUnclosed
    ? 'a quote is not closed'
    : 'text follows a closing quote; a quote inside a quoted cell is written twice'
  if (dialect.escape === undefined && rowText.includes(`\\${dialect.quote}`))
    return words`${fault}; if a backslash escapes it, give ${option('escape', '\\')}`
  const asText = words`${option('quote', 'none')} reads all quotes as text`
  return isUnclosed
    ? words`${fault}; ${asText}`
    : words`${fault}; ${option('escape', 'none')} reads inner quotes as they stand, and ${asText}`
}
