import { exactNumber, type FormatFile, type OtherReading } from '@keyfold/formats/plugin'
import { addressOf } from './addresses.js'
import { DAY, fromDays, fromIso, HOUR, spanText, type Span } from './dates.js'
import type { RawCell } from './raw-cell.js'
import { cellText } from './strings.js'
import type { Style } from './styles.js'

/** What the cells of a sheet refer to. */
export interface CellContext {
  readonly strings: readonly string[]
  readonly styles: readonly Style[]
  /** Whether days count from 1904, as in workbooks from old Macs, and not from 1900. */
  readonly isFrom1904: boolean
}

const PLAIN: Style = {}

/** Gives each cell its value, and warns of those that have none. */
export class CellDecoder {
  /** What else the cell that was decoded last can be read as. */
  otherReading: OtherReading | undefined
  private readonly settledErrors: Set<string | undefined>
  private hasUncalculated = false

  constructor(
    private readonly context: CellContext,
    private readonly file: FormatFile,
  ) {
    this.settledErrors = new Set([file.options.null].flat())
  }

  /** An empty cell gives `null`. */
  decode(cell: RawCell): unknown {
    const { type, value } = cell
    this.otherReading = undefined
    if (value === undefined || value === '') {
      // A program that does not calculate leaves the value out. A result of "" is an empty value.
      if (cell.formula !== undefined && (value === undefined || type === 'n'))
        this.warnOfFormula(cell)
      return null
    }
    switch (type) {
      case 'n':
        return this.number(cell, value)
      case 's': {
        const text = this.context.strings[Number(value)]
        if (text === undefined) throw new Error(`the text of ${addressOf(cell)} is missing`)
        return text === '' ? null : text
      }
      case 'str':
      case 'inlineStr':
        return cellText(value)
      case 'b':
        if (!/^\s*(?:[01]|true|false)\s*$/i.test(value)) throw misspelt(cell, 'boolean')
        return /[1t]/i.test(value)
      case 'd': {
        const style = this.styleOf(cell)
        const time = fromIso(value.trim(), style.time)
        if (time === undefined) throw misspelt(cell, 'date')
        return time instanceof Date ? time : this.span(time, style)
      }
      case 'e':
        return this.error(cell, value)
      default:
        throw new Error(`${addressOf(cell)} has the unknown type ${JSON.stringify(type)}`)
    }
  }

  private styleOf({ style }: RawCell): Style {
    return this.context.styles[style] ?? PLAIN
  }

  private number(cell: RawCell, text: string): unknown {
    const number = Number(text)
    if (Number.isNaN(number)) {
      // ExcelJS and SheetJS write this for a failed calculation or an invalid date.
      if (text === 'NaN') return this.error(cell, '#NUM!')
      throw misspelt(cell, 'number')
    }
    if (number === 0 && text.trim() === '') return null
    if (text.length > 15 && /^-?\d+$/.test(text) && !Number.isSafeInteger(number))
      return exactNumber(text)
    const style = this.styleOf(cell)
    if (style.time !== undefined) {
      const time = fromDays(number, style.time, this.context.isFrom1904)
      if (time !== undefined) return time instanceof Date ? time : this.span(time, style)
    } else if (style.show !== undefined && Number.isInteger(number)) {
      // A fraction is no code, and its format may round it.
      this.otherReading = asCode(number, style.show(number))
    }
    return number
  }

  private span(span: Span, style: Style): string {
    const { milliseconds } = span
    const text = spanText(span)
    const isDuration = style.time === 'duration' || milliseconds < 0 || milliseconds > DAY
    const doubt = isDuration
      ? `holds durations, such as ${text}, which are read as text; to sum or compare them as hours, give`
      : undefined
    this.otherReading = { type: 'number', value: milliseconds / HOUR, doubt }
    return text
  }

  private warnOfFormula(cell: RawCell): void {
    if (this.hasUncalculated) return
    this.hasUncalculated = true
    this.file.warn(
      `formulas that have no saved result, as in ${addressOf(cell)}, are read as empty; open the workbook in a spreadsheet program, and save it`,
    )
  }

  private error(cell: RawCell, error: string): string {
    if (this.settledErrors.has(error)) return error
    this.settledErrors.add(error)
    this.file.warn(
      `the error ${JSON.stringify(error)}, as in ${addressOf(cell)}, is read as text; to read it as empty, give`,
      { null: error },
    )
    return error
  }
}

function asCode(number: number, shown: string): OtherReading {
  const doubt = /^\D*0(?![.,]\d+\D*$)\D*\d/.test(shown)
    ? `shows ${number} as ${shown}, like a code, but is read as numbers; to read what is shown, give`
    : undefined
  return { type: 'text', value: shown, doubt }
}

function misspelt(cell: RawCell, kind: string): Error {
  return new Error(
    `the ${kind} in ${addressOf(cell)} is spelt ${JSON.stringify(cell.value!.slice(0, 40))}`,
  )
}
