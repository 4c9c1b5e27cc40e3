import { columnOf, placeOf, type Place } from './addresses.js'
import { PLAIN_TEXT, type Attributes, type Shortcut, type XmlListener } from './xml.js'

/** A cell as the sheet's XML has it. */
export interface RawCell extends Place {
  readonly type: string
  readonly style: number
  /** Absent where the cell has no element for it, which is not the same as an empty one. */
  readonly value: string | undefined
  /** Empty where the cell shares the formula of another. */
  readonly formula: string | undefined
}

type OpenCell = { -readonly [Name in keyof RawCell]: RawCell[Name] }

/** The last column that an address of three letters can name. */
const LAST_COLUMN = 18_278

/** Collects the cells that hold something. A row or a cell without an address follows the one before. */
export class SheetScanner implements XmlListener, Shortcut {
  readonly element = 'row'
  /** Whether all rows have been read. What follows them is of no interest here. */
  isDone = false
  private cells: RawCell[] = []
  private row = 0
  private column = 0
  private isInRow = false
  private cell: OpenCell | undefined
  /** The member of the cell that text belongs to. */
  private target: 'value' | 'formula' | undefined
  private isPhonetic = false

  /** The cells since the last call. */
  take(): RawCell[] {
    const { cells } = this
    this.cells = []
    return cells
  }

  open(name: string, attributes: Attributes): void {
    const { cell } = this
    if (this.isDone) return
    if (cell === undefined) {
      if (name === 'row') this.openRow(attributes.r)
      else if (name === 'c') this.openCell(attributes)
    } else if (name === 'rPh') this.isPhonetic = true
    else if (name === 'f') {
      this.target = 'formula'
      cell.formula = ''
    } else if (name === 'is') {
      cell.type = 'inlineStr'
      cell.value = ''
    } else if ((name === 'v' && cell.value === undefined) || (name === 't' && !this.isPhonetic)) {
      this.target = 'value'
      cell.value ??= ''
    }
  }

  text(text: string): void {
    if (this.target !== undefined) this.cell![this.target] += text
  }

  close(name: string): void {
    const { cell } = this
    this.target = undefined
    if (name === 'rPh') this.isPhonetic = false
    else if (name === 'row') this.isInRow = false
    else if (name === 'sheetData') this.isDone = true
    else if (name === 'c' && cell !== undefined) {
      if ((cell.value ?? cell.formula) !== undefined) this.cells.push(cell)
      this.cell = undefined
    }
  }

  /** Reads a row with two patterns, where the parser would raise some six events for each cell. */
  reader(prefix: string): (text: string, start: number) => number {
    const { rowStart, cellPattern, rowEnd } = patterns(prefix)
    return (text, start) => {
      rowStart.lastIndex = start
      const opening = this.isDone ? null : rowStart.exec(text)
      if (opening === null) return -1
      const { cells } = this
      const before = cells.length
      const row = opening[1] === undefined ? this.row + 1 : Number(opening[1])
      const rowText = opening[1] ?? String(row)
      let position = rowStart.lastIndex
      let column = 0
      cellPattern.lastIndex = position
      for (let match = cellPattern.exec(text); match !== null; match = cellPattern.exec(text)) {
        column = match[1] === undefined ? column + 1 : columnOf(match[1])
        if ((match[2] ?? rowText) !== rowText || column > LAST_COLUMN) break
        position = cellPattern.lastIndex
        const formula = match[6] ?? match[7]
        const value = match[8] ?? match[9]
        if ((value ?? formula) === undefined) continue
        const type = match[9] === undefined ? (match[5] ?? match[3] ?? 'n') : 'inlineStr'
        cells.push({ row, column, type, style: Number(match[4] ?? 0), value, formula })
      }
      rowEnd.lastIndex = position
      if (!rowEnd.test(text)) {
        cells.length = before
        return -1
      }
      this.row = row
      return rowEnd.lastIndex
    }
  }

  private openRow(address: string | undefined): void {
    this.row = address === undefined ? this.row + 1 : placeOf(`A${address}`).row
    this.column = 0
    this.isInRow = true
  }

  private openCell({ r: address, t: type = 'n', s: style }: Attributes): void {
    if (!this.isInRow) throw new Error('a cell lies in no row')
    const { row, column } =
      address === undefined ? { row: this.row, column: this.column + 1 } : placeOf(address)
    if (column > LAST_COLUMN) throw new Error(`row ${row} has too many cells`)
    this.row = row
    this.column = column
    this.cell = { row, column, type, style: Number(style ?? 0), value: undefined, formula: undefined }
  }
}

/** The groups of a cell: letters, row, type, style, type again, formula (two ways), value, inline text. */
function patterns(prefix: string): Record<'rowStart' | 'cellPattern' | 'rowEnd', RegExp> {
  const others = String.raw`(?: (?!r=)[\w:]+="[^"<&]*")*`
  const address = String.raw`(?: r="([A-Z]{1,3})(\d+)")?`
  const typeAndStyle = String.raw`(?: t="(\w+)")?(?: s="(\d+)")?(?: t="(\w+)")?`
  const formula = `<${prefix}f${others}(?:>(${PLAIN_TEXT})</${prefix}f>|() ?/>)`
  const value = `<${prefix}v>(${PLAIN_TEXT})</${prefix}v>`
  const inline = `<${prefix}is><${prefix}t(?: xml:space="preserve")?>(${PLAIN_TEXT})</${prefix}t></${prefix}is>`
  const content = `(?:${formula})?(?:${value}|${inline})?`
  return {
    rowStart: new RegExp(String.raw`\s*<${prefix}row(?: r="([1-9]\d{0,6})")?${others}>`, 'y'),
    cellPattern: new RegExp(
      String.raw`\s*<${prefix}c${address}${typeAndStyle}(?:>${content}</${prefix}c>| ?/>)`,
      'y',
    ),
    rowEnd: new RegExp(String.raw`\s*</${prefix}row>`, 'y'),
  }
}
