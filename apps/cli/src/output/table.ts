import { fieldEntries, hasFields } from '@keyfold/core/internal'
import { cellText, ColumnSet, type Sink } from '@keyfold/formats/internal'
import stringWidth from 'string-width'
import { printable } from './messages.js'

/** Rows are held to measure their columns: this many at most, and no longer than a live source pauses. */
const PAGE_ROWS = 2000
const PAUSE = 300

/** To fit a terminal, text is cut no shorter than this. Numbers are never cut. */
const NARROWEST = 12
const GAP = '  '

interface Cell {
  readonly text: string
  readonly width: number
  readonly isNumber: boolean
}

interface Layout {
  /** The terminal's width. Without it, nothing is cut. */
  readonly width: number | undefined
  readonly emphasize: (text: string) => string
}

/** Writes rows as an aligned table. A new header appears only if later rows need other columns. */
export class TableWriter {
  private readonly columns = new ColumnSet()
  private page: (Cell | undefined)[][] = []
  /** By column number: the widest cell so far, and whether any was a number, or text. */
  private readonly measures: { width: number; hasNumber: boolean; hasText: boolean }[] = []
  private header = ''
  private timer: NodeJS.Timeout | undefined
  private readonly sink: Sink
  private readonly layout: Layout

  constructor(sink: Sink, layout: Layout) {
    this.sink = sink
    this.layout = layout
  }

  async write(rows: readonly unknown[]): Promise<void> {
    for (const row of rows) this.add(row)
    if (this.page.length >= PAGE_ROWS) return this.flush()
    // A failure here is met again by the next write.
    if (this.layout.width !== undefined)
      this.timer ??= setTimeout(() => void this.flush().catch(() => {}), PAUSE)
  }

  async end(): Promise<void> {
    await this.flush()
    await this.sink.end()
  }

  abort(): void {
    clearTimeout(this.timer)
    this.sink.abort()
  }

  private add(row: unknown): void {
    const fields = fieldEntries(hasFields(row) ? row : { value: row })
    const cells: Cell[] = []
    this.columns.add(fields).forEach((number, index) => {
      const [name, value] = fields[index]!
      const cell = (cells[number] = toCell(value))
      const measure = (this.measures[number] ??= {
        width: toCell(name).width,
        hasNumber: false,
        hasText: false,
      })
      measure.width = Math.max(measure.width, cell.width)
      measure.hasNumber ||= cell.isNumber
      measure.hasText ||= !cell.isNumber && cell.text !== ''
    })
    this.page.push(cells)
  }

  private async flush(): Promise<void> {
    clearTimeout(this.timer)
    this.timer = undefined
    const rows = this.page.splice(0)
    if (rows.length === 0) return
    const order = this.columns.order()
    const isNumeric = order.map(
      (number) => this.measures[number]!.hasNumber && !this.measures[number]!.hasText,
    )
    const widths = this.fit(
      order.map((number) => this.measures[number]!.width),
      isNumeric,
    )
    const toLine = (cells: readonly (Cell | undefined)[]): string =>
      order
        .map((number, index) => align(cells[number], widths[index]!, isNumeric[index]!))
        .join(GAP)
        .trimEnd()

    const names = this.layout.emphasize(toLine(this.columns.names.map(toCell)))
    const header = `${names}\n${widths.map((width) => '─'.repeat(width)).join(GAP)}\n`
    const top = header === this.header ? '' : this.header === '' ? header : `\n${header}`
    this.header = header
    await this.sink.write(`${top}${rows.map(toLine).join('\n')}\n`)
  }

  /** Narrows the widest text columns until the table fits, or they can go no narrower. */
  private fit(widths: readonly number[], isNumeric: readonly boolean[]): readonly number[] {
    const room = this.layout.width
    if (room === undefined) return widths
    for (let cap = room; ; cap--) {
      const capped = widths.map((width, index) => (isNumeric[index] ? width : Math.min(width, cap)))
      const total = capped.reduce((sum, width) => sum + width + GAP.length, -GAP.length)
      if (total <= room || cap <= NARROWEST) return capped
    }
  }
}

function toCell(value: unknown): Cell {
  const text = printable(cellText(value)).replaceAll('\n', '\\n').replaceAll('\t', '\\t')
  return {
    text,
    width: stringWidth(text),
    isNumber: typeof value === 'number' || typeof value === 'bigint',
  }
}

function align(cell: Cell | undefined, width: number, isRight: boolean): string {
  if (cell === undefined) return ' '.repeat(width)
  const shown = cell.width > width && !cell.isNumber ? cut(cell.text, width) : cell
  const padding = ' '.repeat(Math.max(0, width - shown.width))
  return isRight ? padding + shown.text : shown.text + padding
}

let segmenter: Intl.Segmenter | undefined

function cut(text: string, width: number): { text: string; width: number } {
  const shown = { text: '', width: 1 }
  for (const { segment } of (segmenter ??= new Intl.Segmenter()).segment(
    text.slice(0, width * 8),
  )) {
    const next = shown.width + stringWidth(segment)
    if (next > width) break
    shown.text += segment
    shown.width = next
  }
  return { text: `${shown.text}…`, width: shown.width }
}
