import type { TableRow } from '@keyfold/formats/plugin'
import { addressOf } from './addresses.js'
import type { CellDecoder } from './cells.js'
import { MergeFiller, type Merge, type OpenRow } from './merges.js'
import type { Part } from './part-text.js'
import type { RawCell } from './raw-cell.js'
import { SheetScanner } from './scan.js'
import { isTotal } from './totals.js'
import { XmlReader } from './xml.js'

/** The rows of a sheet that hold something, in a batch for each chunk of its XML. */
export async function* readRows(
  sheet: Part,
  decoder: CellDecoder,
  merges: Merge[],
): AsyncGenerator<TableRow[]> {
  const scanner = new SheetScanner()
  const xml = new XmlReader(scanner, scanner)
  const builder = new RowBuilder(decoder, new MergeFiller(merges))
  for await (const chunk of sheet()) {
    xml.write(chunk)
    yield builder.add(scanner.take())
    if (scanner.isDone) break
  }
  if (!scanner.isDone) xml.end()
  const rows = builder.add(scanner.take())
  builder.endRow(rows)
  yield rows
}

class RowBuilder {
  private row: OpenRow | undefined

  constructor(
    private readonly decoder: CellDecoder,
    private readonly merges: MergeFiller,
  ) {}

  /** Gives the rows that these cells complete. The last stays open, as more of its cells may follow. */
  add(cells: readonly RawCell[]): TableRow[] {
    const { decoder } = this
    const rows: TableRow[] = []
    for (const cell of cells) {
      const value = decoder.decode(cell)
      if (value === null) continue
      if (cell.row !== this.row?.number) {
        if (cell.row < (this.row?.number ?? 0))
          throw new Error(`${addressOf(cell)} comes after row ${this.row!.number}`)
        this.endRow(rows)
        this.row = {
          number: cell.row,
          cells: [],
          otherReadings: undefined,
          mergedFrom: undefined,
          isTotal: false,
        }
      }
      const { row } = this
      const index = cell.column - 1
      if (row.cells[index] !== undefined) throw new Error(`it has two cells ${addressOf(cell)}`)
      row.cells[index] = value
      if (cell.formula !== undefined) row.isTotal ||= isTotal(cell)
      if (decoder.otherReading === undefined) continue
      row.otherReadings ??= []
      row.otherReadings[index] = decoder.otherReading
    }
    return rows
  }

  /** Adds the open row, if there is one, to `rows`. */
  endRow(rows: TableRow[]): void {
    if (this.row === undefined) return
    this.merges.fill(this.row)
    rows.push(this.row)
  }
}
