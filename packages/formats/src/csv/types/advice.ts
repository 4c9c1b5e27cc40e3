import { describe, option, suggest, words, type Warn, type Wording } from '@keyfold/core/internal'
import type { TableSettings } from '../../table-options.js'
import { parseAmount } from './amounts.js'
import { DECIMALS, parseNumber, type Decimal, type Spelling } from './numbers.js'

/** The option that declares a column's type. */
export function typeOption(column: string, type: 'text' | 'number'): Wording {
  return option('type', { [column]: type })
}

/** Points out each declared type that is for none of these columns. */
export function warnOfUnknownColumns(
  types: TableSettings['types'],
  names: readonly string[],
  warn: Warn,
): void {
  for (const [name] of types) {
    if (names.includes(name)) continue
    const text = words`${option('type')} names ${describe(name)}, which is no column${suggest(name, names)}`
    warn({ code: 'unknown-column', path: name, text })
  }
}

function eitherDecimal(marks: readonly Decimal[]): Wording {
  return marks.map((mark, index) => [index === 0 ? '' : ' or ', option('decimal', mark)])
}

export function twoWaysWarning(column: string, outcome: string, cell: string): Wording {
  return words`the column ${describe(column)} ${outcome}, but ${describe(cell)} can be read in more than one way; settle it with ${eitherDecimal(DECIMALS)}`
}

/** What to do about a cell that is no number, in a column of numbers. */
export function misfitAdvice(column: string, cell: string, spelling: Spelling): Wording {
  const asText = words`${typeOption(column, 'text')} keeps the whole column as text`
  const marks = DECIMALS.filter((mark) => parseNumber(cell, mark) !== undefined)
  if (parseAmount(cell, spelling) !== undefined)
    return words`${typeOption(column, 'number')} reads it as a number, and ${asText}`
  if (spelling === 'plain' && marks.length > 0) {
    return words`${eitherDecimal(marks)} reads it as a number, and ${asText}`
  }
  if (/\d/.test(cell) || cell.length > 30) return asText
  return words`${option('null', cell)} reads it as null, and ${asText}`
}
