import { describe } from '@keyfold/core/internal'
import { optionText } from '../option-text.js'
import type { Dialect } from './dialect.js'
import { LineScanner } from './scan/line-scanner.js'
import type { Scanner } from './scan/scanner.js'

/** Why the cells of the row just scanned make no record, if they do not. */
export function whyMisshapen(scanner: Scanner, dialect: Dialect): string | undefined {
  if (scanner instanceof LineScanner)
    return scanner.isMatch ? undefined : `the line does not match the ${optionText('pattern')}`
  const { names, spareNames, delimiter, gap } = dialect
  const isLong = !scanner.isEmptyFrom(names.length + spareNames.length)
  // Between runs of spaces, nothing says which cell is the missing one.
  if (!isLong && (gap === undefined || scanner.count >= names.length)) return undefined
  const shape = `the row has ${scanner.count} cells, and the header ${names.length}`
  if (scanner.cell(0).startsWith('#'))
    return `${shape}; if it is a comment, give ${optionText('comment', '#')}`
  if (names.length === 1 && delimiter !== '\t')
    return `${shape}; if the file has one column, give ${optionText('delimiter', '\t')}; if a title is above it, ${optionText('skipLines')}; if it is no table, ${optionText('format', 'lines')}`
  if (gap !== undefined)
    return `${shape}; columns with spaces or gaps need a ${optionText('pattern')}`
  return `${shape}; quote cells that hold ${describe(delimiter)}, or give ${optionText('delimiter')} or ${optionText('skipLines')}, or ${optionText('format', 'lines')} if it is no table`
}

/** Why a row's quotes make no sense, and which option would read it. */
export function whyMisquoted(rowText: string, isUnclosed: boolean, dialect: Dialect): string {
  const fault = isUnclosed
    ? 'a quote is not closed'
    : 'text follows a closing quote; a quote inside a quoted cell is written twice'
  if (dialect.escape === undefined && rowText.includes(`\\${dialect.quote}`))
    return `${fault}; if a backslash escapes it, give ${optionText('escape', '\\')}`
  const asText = `${optionText('quote', 'none')} reads all quotes as text`
  return isUnclosed
    ? `${fault}; ${asText}`
    : `${fault}; ${optionText('escape', 'none')} reads inner quotes as they stand, and ${asText}`
}
