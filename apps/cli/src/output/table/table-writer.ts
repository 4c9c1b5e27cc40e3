import { describe, fieldEntries, suggest } from '@keyfold/core/internal'
import { ColumnSet, recordFor, type Sink } from '@keyfold/formats/internal'
import { say, warn } from '../../command/messages.js'
import { BarScale } from './bars.js'
import { toCell, type Cell } from './cell.js'
import { Column, layOut, type Row, type Screen } from './layout.js'

/** Rows are held to measure their columns: this many, or about this many bytes, or until a pause. */
const PAGE_ROWS = 2000
const PAGE_BYTES = 4 * 1024 * 1024
const BYTES_OF_A_CELL = 80
const PAUSE = 300

/** Padding can make a page far larger, so it is written in pieces of about this many characters. */
const PIECE = 256 * 1024

/** Writes rows as an aligned table. A new header appears only if later rows need other columns. */
export class TableWriter {
  private readonly names = new ColumnSet()
  private readonly columns: Column[] = []
  private readonly scale = new BarScale()
  private page: Row[] = []
  private pageBytes = 0
  private count = 0
  private shown: { readonly header: string; readonly range: string } | undefined
  private timer: NodeJS.Timeout | undefined
  private writing = Promise.resolve()
  private readonly sink: Sink
  private readonly screen: Screen
  private readonly barsField: string | undefined

  constructor(sink: Sink, screen: Screen, barsField?: string) {
    this.sink = sink
    this.screen = screen
    this.barsField = barsField
  }

  async write(rows: readonly unknown[]): Promise<void> {
    await this.writing
    for (const row of rows) {
      this.add(row)
      if (this.page.length >= PAGE_ROWS || this.pageBytes >= PAGE_BYTES) await this.flush()
    }
    // A failure here is met again by the next write.
    if (this.screen.width !== undefined)
      this.timer ??= setTimeout(() => void this.flush().catch(() => {}), PAUSE)
  }

  async end(): Promise<void> {
    await this.flush()
    await this.sink.end()
    if (this.barsField !== undefined && this.count > 0) this.checkBars(this.barsField)
  }

  abort(): void {
    clearTimeout(this.timer)
    this.sink.abort()
  }

  private add(row: unknown): void {
    const fields = fieldEntries(recordFor(row))
    const numbers = this.names.add(fields.map(([name]) => name))
    const cells: Cell[] = []
    for (const [index, [name, value]] of fields.entries()) {
      const number = numbers[index]!
      const cell = toCell(value)
      this.columns[number] ??= new Column(
        number,
        name,
        name === this.barsField ? this.scale : undefined,
      )
      this.columns[number].measure(cell)
      this.pageBytes += BYTES_OF_A_CELL + cell.text.length
      cells[number] = cell
    }
    this.page.push(cells)
  }

  private flush(): Promise<void> {
    clearTimeout(this.timer)
    this.timer = undefined
    return (this.writing = this.writing.then(() => this.writePage()))
  }

  private async writePage(): Promise<void> {
    const rows = this.page.splice(0)
    this.pageBytes = 0
    if (rows.length === 0) return
    const columns = this.names.order().map((number) => this.columns[number]!)
    const layout = layOut(columns, this.screen)
    let text = this.headerIfNew(layout.header)
    for (const row of rows) {
      if (text.length >= PIECE) {
        await this.sink.write(text)
        text = ''
      }
      text += layout.show(row, ++this.count)
    }
    await this.sink.write(text)
  }

  private headerIfNew(header: string): string {
    const { shown } = this
    const { range } = this.scale
    this.shown = { header, range }
    if (shown === undefined) return header
    if (shown.range !== range) say('note', `from row ${this.count + 1}, bars span ${range}`)
    return shown.header === header && shown.range === range ? '' : `\n${header}`
  }

  private checkBars(field: string): void {
    const column = this.columns.find(({ bars }) => bars !== undefined)
    if (column === undefined)
      warn(`--bars: there is no column ${describe(field)}${suggest(field, this.names.names)}`)
    else if (!column.hasNumber) warn(`--bars: the column ${describe(field)} holds no numbers`)
  }
}
