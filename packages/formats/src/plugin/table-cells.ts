import { describe, words, type Warn, type Wording } from '@keyfold/core/internal'
import { typeOption } from '../csv/types/advice.js'
import { parseAmount } from '../csv/types/amounts.js'
import type { TableSettings } from '../table-options.js'
import { isBlank, textOf, type OtherReading, type TableRow } from './table-row.js'

type DeclaredType = TableSettings['types'][number][1]

/** Clears most text at its first characters, before it is parsed as an amount. */
const MAYBE_NUMBER = /^\s*[-+(]?\p{Sc}?\s?[.,]?\d/u

/** Reads the cells of one column as the options say, and points out those that may mislead. */
export class CellReader {
  private readonly type: DeclaredType | undefined
  private readonly warned = new Set<string>()
  private hasNumber = false
  /** The first text that spells a number. */
  private numberAsText: { readonly text: string; readonly row: number } | undefined

  constructor(
    private readonly name: string,
    private readonly column: number,
    private readonly settings: TableSettings,
    private readonly warn: Warn,
  ) {
    const declared = settings.types.find(([each]) => each === name)?.[1]
    this.type = declared ?? (settings.infer ? undefined : 'text')
  }

  read({ cells, otherReadings, number }: TableRow): unknown {
    const cell = cells[this.column] ?? null
    const other = otherReadings?.[this.column]
    const { nulls } = this.settings
    if (nulls.length > 0 && nulls.includes(textOf(cell).trim())) return null
    if (this.type !== undefined)
      return this.asDeclared(this.type, other?.type === this.type ? other.value : cell, number)
    if (other !== undefined) this.warnOfOtherReading(other, number)
    if (!this.hasNumber || this.numberAsText === undefined) this.watchForMix(cell, number)
    return cell
  }

  /** The one place where a declared type is applied to a cell. */
  private asDeclared(type: DeclaredType, cell: unknown, row: number): unknown {
    if (type === 'text') return cell === null && this.settings.infer ? null : textOf(cell)
    if (isBlank(cell)) return null
    const isNumber = typeof cell === 'number' || typeof cell === 'bigint'
    const number = isNumber ? cell : parseAmount(textOf(cell), this.settings.decimal ?? '.')
    if (number === undefined && !this.warned.has('misfit-cell')) {
      const text = `is read as numbers, but ${describe(cell)} does not fit, and such cells stay as they are`
      this.report('misfit-cell', row, text)
    }
    return number ?? cell
  }

  private warnOfOtherReading({ type, doubt }: OtherReading, row: number): void {
    if (doubt === undefined || this.warned.has('other-reading')) return
    this.report('other-reading', row, words`${doubt} ${typeOption(this.name, type)}`)
  }

  /** The number 1001 and the text `1001` look the same in a sheet, and are different keys. */
  private watchForMix(cell: unknown, row: number): void {
    if (typeof cell === 'number' || typeof cell === 'bigint') this.hasNumber = true
    else if (this.numberAsText === undefined && spellsNumber(cell))
      this.numberAsText = { text: cell, row }
    if (!this.hasNumber || this.numberAsText === undefined) return
    const { name, numberAsText } = this
    const text = words`mixes numbers with numbers stored as text, such as ${describe(numberAsText.text)}, which equal no number; give ${typeOption(name, 'number')} or ${typeOption(name, 'text')}`
    this.report('mixed-column', numberAsText.row, text)
  }

  private report(code: string, line: number, text: Wording): void {
    this.warned.add(code)
    this.warn({ code, path: this.name, line, text: words`the column ${describe(this.name)} ${text}` })
  }
}

function spellsNumber(cell: unknown): cell is string {
  if (typeof cell !== 'string' || !MAYBE_NUMBER.test(cell)) return false
  // Days, times and phone numbers start with a digit too, and whole columns of them are common.
  if (/\d[-/:]\d/.test(cell)) return false
  return (parseAmount(cell, '.') ?? parseAmount(cell, ',')) !== undefined
}
