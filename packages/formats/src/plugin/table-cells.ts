import { describe, kindOf, option, words, type Warn, type Wording } from '@keyfold/core/internal'
import { typeOption } from '../csv/types/advice.js'
import { DECIMALS } from '../csv/types/numbers.js'
import { asDeclared } from '../declared-types.js'
import type { DeclaredType, TableSettings } from '../table-options.js'
import { MixWatch } from './table-mix.js'
import { isBlank, textOf, type OtherReading, type TableRow } from './table-row.js'

/** Reads the cells of one column as the options say, and points out those that may mislead. */
export class CellReader {
  private readonly type: DeclaredType | undefined
  private readonly warned = new Set<string>()
  private readonly mix: MixWatch

  constructor(
    private readonly name: string,
    private readonly column: number,
    private readonly settings: TableSettings,
    private readonly warn: Warn,
  ) {
    const declared = settings.types.find(([each]) => each === name)?.[1]
    this.type = declared ?? (settings.infer ? undefined : 'text')
    this.mix = new MixWatch(name, column, (row, text) => this.report('mixed-column', row, text))
  }

  /** Takes the first rows, before they are read. */
  survey(rows: readonly TableRow[]): void {
    if (this.type === undefined) this.mix.survey(rows, (cell) => this.isNull(cell))
  }

  read(row: TableRow): unknown {
    const value = this.valueIn(row)
    const top = row.mergedFrom?.[this.column]
    if (top !== undefined) this.warnOfMerge(value, top, row.number)
    return value
  }

  private valueIn(row: TableRow): unknown {
    const { cells, otherReadings, number } = row
    const cell = cells[this.column] ?? null
    const other = otherReadings?.[this.column]
    if (this.isNull(cell)) return null
    if (this.type !== undefined) {
      const isOther = other !== undefined && (other.type === 'text') === (this.type === 'text')
      return this.convert(this.type, isOther ? other.value : cell, number)
    }
    if (other !== undefined) this.warnOfOtherReading(other, number)
    this.mix.add(cell, row)
    return cell
  }

  private isNull(cell: unknown): boolean {
    const { nulls } = this.settings
    return nulls.length > 0 && nulls.includes(textOf(cell).trim())
  }

  private convert(type: DeclaredType, cell: unknown, row: number): unknown {
    if (type === 'text') return cell === null && this.settings.infer ? null : textOf(cell)
    if (isBlank(cell)) return null
    const given = type === 'decimal' ? withoutNoise(cell) : cell
    const number = asDeclared(given, type, this.settings.decimal ?? '.')
    if (number === undefined && !this.warned.has('misfit-cell')) {
      const text = `is read as numbers, but ${describe(cell)} does not fit, and such cells stay as they are`
      const mark = DECIMALS.find((each) => asDeclared(cell, type, each) !== undefined)
      const advice = mark === undefined ? '' : words`; ${option('decimal', mark)} reads it`
      this.report('misfit-cell', row, [text, advice])
    }
    return number ?? cell
  }

  private warnOfOtherReading({ type, doubt }: OtherReading, row: number): void {
    if (doubt === undefined || this.warned.has('other-reading')) return
    this.report('other-reading', row, words`${doubt} ${typeOption(this.name, type)}`)
  }

  /** A year or an order's number holds for each row, but an order's total must be counted once. */
  private warnOfMerge(value: unknown, top: number, row: number): void {
    const isNumber = kindOf(value) === 'numbers'
    if (!isNumber || this.warned.has('merged-number')) return
    const text = words`has ${String(value)} merged down from row ${top}, so a sum counts it for each of its rows; if it is an amount, unmerge the cells in the sheet, and if it is a label, such as a year, give ${typeOption(this.name, 'text')}`
    this.report('merged-number', row, text)
  }

  private report(code: string, line: number, text: Wording): void {
    this.warned.add(code)
    this.warn({
      code,
      path: this.name,
      line,
      text: words`the column ${describe(this.name)} ${text}`,
    })
  }
}

/**
 * A spreadsheet shows 15 digits, so `=3*1.1` is 3.3 there, though it is saved as 3.3000000000000003.
 * A large amount stays as it is, since its 16th digit may be one of its first four decimals.
 */
function withoutNoise(cell: unknown): unknown {
  return typeof cell === 'number' && Math.abs(cell) < 1e11 ? Number(cell.toPrecision(15)) : cell
}
