import { describe, option, words, type Wording } from '@keyfold/core/internal'
import type { DeclaredType } from '../../table-options.js'
import { parseAmount, parseExactAmount } from './amounts.js'
import { DECIMALS, parseNumber, type Decimal, type Spelling } from './numbers.js'

/** The option that declares a column's type. */
export function typeOption(column: string, type: DeclaredType): Wording {
  return option('type', { [column]: type })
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
  if (parseExactAmount(cell, spelling) !== undefined)
    return words`${typeOption(column, 'decimal')} reads it with all its digits, and ${asText}`
  if (spelling === 'plain' && marks.length > 0) {
    return words`${eitherDecimal(marks)} reads it as a number, and ${asText}`
  }
  if (/\d/.test(cell) || cell.length > 30) return asText
  return words`${option('null', cell)} reads it as null, and ${asText}`
}
