import { ExactDecimal } from '@keyfold/core'
import { parseNumber, toPlain, type Spelling } from './numbers.js'

const LONGEST_AMOUNT = 400

/** What stands before the digits, the digits with their marks, and what stands after them. */
const PARTS = /^(\D*?)([.,]?\d(?:.*\d)?)(\D*)$/

/** `$`, `R$` and `US$`, and the currencies whose signs are letters. */
const CURRENCY_SIGN = /^(?:[A-Z]{0,2}\p{Sc}|kr\.?|zł|Kč|Ft|S?Fr\.?|Rs\.?|Rp|lei|руб\.?|円|元)?$/u

/** Lakhs and crores: 12,34,567. */
const INDIAN_GROUPS = /^\d\d?(?:,\d\d)+,\d{3}(?:\.\d+)?$/

let currencyCodes: ReadonlySet<string> | undefined

/** An amount as a bare number with its marks: `($1,200.50)` and `1,200.50- USD` give `-1,200.50`. */
export function bareAmount(cell: string): string | undefined {
  const parts = cell.length <= LONGEST_AMOUNT ? PARTS.exec(narrowed(cell)) : null
  if (parts === null) return undefined
  const [, before = '', digits = '', after = ''] = parts
  // Both `12.` and the Swiss `12.-` are whole amounts.
  const around = before + after.replace(/^[.,][-–]{0,2}/, '')
  const signs = around.replace(/[^-\u2212–+()]/g, '')
  const currency = around.replace(/[-\u2212–+()\s]/g, '')
  if (!/^(?:[-\u2212–+]?|\(\))$/.test(signs) || !isCurrency(currency)) return undefined
  const ungrouped = INDIAN_GROUPS.test(digits) ? digits.replaceAll(',', '') : digits
  const number = ungrouped.replace(/^0+(?=\d)/, '').replace(/^[.,]/, '0$&')
  return signs === '' || signs === '+' ? number : `-${number}`
}

/** The value of a cell in a column that is declared to hold numbers. Long integers stay exact. */
export function parseAmount(cell: string, spelling: Spelling): number | bigint | undefined {
  const plain = plainAmount(cell, spelling)
  if (plain === undefined) return undefined
  return parseNumber(plain, 'plain') ?? (/^-?\d+$/.test(plain) ? BigInt(plain) : undefined)
}

/** The value of a cell in a column that is declared to hold decimals. */
export function parseExactAmount(cell: string, spelling: Spelling): ExactDecimal | undefined {
  const plain = plainAmount(cell, spelling)
  // With the length of an amount, this keeps it within the digits that a decimal may have.
  const isInBounds =
    plain !== undefined && Math.abs(Number(plain.split(/e/i)[1] ?? 0)) <= LONGEST_AMOUNT
  return isInBounds ? new ExactDecimal(plain) : undefined
}

function plainAmount(cell: string, spelling: Spelling): string | undefined {
  const bare = bareAmount(cell.trim())
  return bare === undefined ? undefined : toPlain(bare, spelling)
}

/** East Asian text has full-width digits and marks. */
function narrowed(cell: string): string {
  return cell.replace(/[\uff01-\uff5e]+/g, (wide) => wide.normalize('NFKC'))
}

function isCurrency(text: string): boolean {
  if (CURRENCY_SIGN.test(text)) return true
  if (!/^[A-Z]{3}$/.test(text)) return false
  currencyCodes ??= new Set(Intl.supportedValuesOf('currency'))
  return currencyCodes.has(text)
}
