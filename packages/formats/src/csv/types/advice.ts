import { describe } from '@keyfold/core/internal'
import { optionText } from '../../option-text.js'
import { parseAmount } from './amounts.js'
import { DECIMALS, parseNumber, type Spelling } from './numbers.js'

/** The option that declares a column's type. */
export function typeOption(column: string, type: 'text' | 'number'): string {
  return optionText('type', { [column]: type })
}

function eitherDecimalOption(): string {
  return DECIMALS.map((mark) => optionText('decimal', mark)).join(' or ')
}

export function twoWaysWarning(column: string, outcome: string, cell: string): string {
  return `the column ${describe(column)} ${outcome}, but ${describe(cell)} can be read in more than one way; settle it with ${eitherDecimalOption()}`
}

/** What to do about a cell that is no number, in a column of numbers. */
export function misfitAdvice(column: string, cell: string, spelling: Spelling): string {
  const asText = `${typeOption(column, 'text')} keeps the whole column as text`
  const marks = DECIMALS.filter((mark) => parseNumber(cell, mark) !== undefined)
  if (parseAmount(cell, spelling) !== undefined)
    return `${typeOption(column, 'number')} reads it as a number, and ${asText}`
  if (spelling === 'plain' && marks.length > 0) {
    const options = marks.map((mark) => optionText('decimal', mark)).join(' or ')
    return `${options} reads it as a number, and ${asText}`
  }
  if (/\d/.test(cell) || cell.length > 30) return asText
  return `${optionText('null', cell)} reads it as null, and ${asText}`
}
