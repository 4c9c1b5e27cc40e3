import type { BarScale } from './bars.js'
import { cutTo, padded, toCell, WIDEST, type Cell } from './cell.js'

/** To fit a terminal, text is cut no shorter than this. */
const NARROWEST = 12
const NARROWEST_BAR = 8
const WIDEST_BAR = 40
const GAP = '  '

/** A row's cells, by the numbers of their columns. */
export type Row = readonly (Cell | undefined)[]

/** What is known of a column from its cells so far. */
export class Column {
  readonly number: number
  readonly name: Cell
  readonly bars: BarScale | undefined
  width: number
  hasNumber = false
  private hasText = false
  private uncutWidth = 0

  constructor(number: number, name: string, bars?: BarScale) {
    this.number = number
    this.name = toCell(name)
    this.bars = bars
    this.width = Math.min(WIDEST, this.name.width)
  }

  get isNumeric(): boolean {
    return this.hasNumber && !this.hasText
  }

  measure(cell: Cell): void {
    this.width = Math.min(WIDEST, Math.max(this.width, cell.width))
    if (!cell.canBeCut) this.uncutWidth = Math.max(this.uncutWidth, cell.width)
    this.hasNumber ||= cell.number !== undefined
    this.hasText ||= cell.number === undefined && cell.text !== ''
    this.bars?.include(cell.number)
  }

  /** Its width if text is cut to `cap`. */
  widthWithin(cap: number): number {
    return Math.min(this.width, Math.max(cap, this.uncutWidth))
  }
}

/** How rows are shown. `header` stands above them, and `count` numbers the rows from 1. */
export interface Layout {
  readonly header: string
  show(row: Row, count: number): string
}

export interface Screen {
  /** The terminal's width. Without it, nothing is cut. */
  readonly width: number | undefined
  readonly emphasize: (text: string) => string
}

/** A line for each row, if the columns can be narrowed to fit. If not, a line for each field. */
export function layOut(columns: readonly Column[], screen: Screen): Layout {
  const { width: room = Infinity } = screen
  const leastBar = columns.some(({ bars }) => bars) ? NARROWEST_BAR + GAP.length : 0
  for (let cap = Math.max(NARROWEST, Math.min(room, WIDEST)); cap >= NARROWEST; cap--) {
    const widths = columns.map((column) => column.widthWithin(cap))
    const spare = room - widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length)
    if (spare >= leastBar)
      return asLines(columns, widths, Math.min(WIDEST_BAR, spare - GAP.length), screen)
  }
  return asFields(columns, room, screen)
}

function asLines(
  columns: readonly Column[],
  widths: readonly number[],
  barWidth: number,
  screen: Screen,
): Layout {
  function toLine(cellOf: (column: Column) => Cell | undefined): string {
    const texts = columns.map((column, index) => {
      const width = widths[index]!
      const cell = cellOf(column)
      const shown = cell && screen.width !== undefined ? cutTo(cell, width) : cell
      const text = padded(shown, width, column.isNumeric)
      return column.bars ? text + GAP + column.bars.draw(cell?.number, barWidth) : text
    })
    return texts.join(GAP).trimEnd()
  }
  const rules = columns.map(
    ({ bars }, index) => '─'.repeat(widths[index]!) + (bars ? GAP + '─'.repeat(barWidth) : ''),
  )
  const names = screen.emphasize(toLine(({ name }) => name))
  return {
    header: columns.length === 0 ? '' : `${names}\n${rules.join(GAP)}\n`,
    show: (row) => (columns.length === 0 ? '{}\n' : `${toLine(({ number }) => row[number])}\n`),
  }
}

function asFields(columns: readonly Column[], room: number, { emphasize }: Screen): Layout {
  const longestName = columns.reduce((most, { name }) => Math.max(most, name.width), 0)
  const nameWidth = Math.min(longestName, room >> 1)
  const valueWidth = Math.max(1, room - nameWidth - GAP.length)
  const names = columns.map(({ name }) => emphasize(padded(cutTo(name, nameWidth), nameWidth)))

  function valueText(column: Column, cell: Cell): string {
    const width = column.widthWithin(NARROWEST)
    const barWidth = Math.min(WIDEST_BAR, valueWidth - width - GAP.length)
    if (column.bars === undefined || barWidth < 2) return cutTo(cell, valueWidth).text
    return padded(cutTo(cell, width), width) + GAP + column.bars.draw(cell.number, barWidth)
  }

  return {
    header: '',
    show(row, count) {
      let text = `${`── row ${count} `.padEnd(room, '─')}\n`
      for (const [index, column] of columns.entries()) {
        const cell = row[column.number]
        if (cell !== undefined)
          text += `${(names[index]! + GAP + valueText(column, cell)).trimEnd()}\n`
      }
      return text
    },
  }
}
