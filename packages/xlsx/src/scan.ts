import { LAST_COLUMN, placeOf } from './addresses.js'
import { PlainRowReader } from './plain-row.js'
import type { RawCell } from './raw-cell.js'
import type { Attributes, Shortcut, XmlListener } from './xml.js'

type OpenCell = { -readonly [Name in keyof RawCell]: RawCell[Name] }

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

  place(): string {
    return `row ${Math.max(1, this.row)}`
  }

  reader(prefix: string): (text: string, start: number) => number {
    const plain = new PlainRowReader(prefix)
    return (text, start) => {
      const end = this.isDone ? -1 : plain.read(text, start, this.row, this.cells)
      if (end >= 0) this.row = plain.row
      return end
    }
  }

  private openRow(address: string | undefined): void {
    this.row = address === undefined ? this.row + 1 : placeOf(`A${address}`).row
    this.column = 0
    this.isInRow = true
  }

  private openCell({ r: address, t: type, s: style }: Attributes): void {
    if (!this.isInRow) throw new Error('a cell lies in no row')
    const { row, column } =
      address === undefined ? { row: this.row, column: this.column + 1 } : placeOf(address)
    if (column > LAST_COLUMN) throw new Error(`row ${row} has too many cells`)
    this.row = row
    this.column = column
    this.cell = {
      row,
      column,
      type: type || 'n',
      style: Number(style ?? 0),
      value: undefined,
      formula: undefined,
    }
  }
}
