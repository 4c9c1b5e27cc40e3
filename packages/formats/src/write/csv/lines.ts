import { NOTHING } from '@keyfold/core/adapter'
import { isList, isPlainObject, type Warn } from '@keyfold/core/internal'
import { ByteWriter, sourceToWrite } from '../byte-writer.js'
import { cellsOf } from '../cells.js'
import { CopiedRow } from '../copy/copy-plan.js'
import type { CsvCopier } from '../copy/csv-copier.js'
import { Shapes, type Part } from '../shapes.js'
import { CellWriter, type CsvStyle } from './cell-writer.js'

/** The header line. Its names are quoted as a lone column's cells are, as readers look there first. */
export function csvHeader(style: CsvStyle, columns: readonly string[], warn: Warn): Buffer {
  const out = new ByteWriter()
  if (style.hasHeader) new CellWriter(out, style, 1, warn).line(columns)
  return out.take()
}

/** Turns rows into CSV lines under known columns. */
export class CsvLines {
  readonly columns: readonly string[]
  private readonly out = new ByteWriter()
  private readonly cells: CellWriter
  private readonly places: ReadonlyMap<string, number>
  private readonly shapes: Shapes
  private readonly copiedShapes: Shapes
  private readonly style: CsvStyle
  private readonly copier: CsvCopier | undefined

  /** The copier writes for these lines from now on. */
  constructor(style: CsvStyle, columns: readonly string[], warn: Warn, copier?: CsvCopier) {
    this.style = style
    this.columns = columns
    this.cells = new CellWriter(this.out, style, columns.length, warn)
    this.places = new Map(columns.map((name, place) => [name, place]))
    this.shapes = this.shapesFor(undefined)
    this.copiedShapes = this.shapesFor(copier)
    this.copier = copier
    if (copier !== undefined) copier.writer = this.cells
  }

  /** How many bytes `take` would give. */
  get length(): number {
    return this.out.length
  }

  /** Writes a row. If it has a field that is no column, it writes nothing, and gives `false`. */
  add(row: unknown): boolean {
    return this.addRepeat(row) || this.addPlainly(row, false)
  }

  /** Writes a row only if earlier ones had its shape, so that it can hold no new name. */
  addRepeat(row: unknown): boolean {
    return this.shapes.write(row)
  }

  /** Writes a row without the fields that are no column. */
  addListed(row: unknown): void {
    this.addPlainly(row, true)
  }

  /** Writes a row by copying its cells, if it can. Otherwise it gives the row as `add` takes it. */
  copyOrFill(row: unknown): unknown {
    const { copier } = this
    if (copier === undefined) return row
    if (row instanceof CopiedRow) return copier.writeOrFill(row, this.copiedShapes) ?? NOTHING
    if (typeof row !== 'string') return row
    copier.writeFixed(this.out)
    return NOTHING
  }

  /** The lines since the last call. */
  take(): Buffer {
    return this.out.take()
  }

  private addPlainly(row: unknown, mayLeaveOut: boolean): boolean {
    const values = new Array<unknown>(this.places.size)
    for (const cell of cellsOf(row)) {
      const place = this.places.get(cell[0])
      if (place !== undefined) values[place] = cell[1]
      else if (!mayLeaveOut) return false
    }
    this.cells.line(values)
    this.shapes.learn(row)
    return true
  }

  private shapesFor(copier: CsvCopier | undefined): Shapes {
    return new Shapes({
      opensLists: true,
      isSingle: isOneCell,
      write: (row) => this.sourceFor(row, copier),
      scope: { out: this.out, cells: this.cells, copier },
    })
  }

  private sourceFor(row: Part, copier: CsvCopier | undefined): string | undefined {
    const statements = row.parts!.flatMap(
      ([name, part]) =>
        copier?.sourceFor(name) ??
        singleParts(part).map(({ variable }) => `cells.cell(${variable});`),
    )
    const byName = new Map(cellsOf(row.value).map(([name], index) => [name, statements[index]]))
    if ([...byName.keys()].some((name) => !this.places.has(name))) return undefined
    let source = 'const start = out.length;'
    let gap = ''
    for (const [name, place] of this.places) {
      if (place > 0) gap += this.style.delimiter
      if (!byName.has(name)) continue
      source += `${sourceToWrite(gap)} ${byName.get(name)}\n`
      gap = ''
    }
    return `${source} ${sourceToWrite(gap)} cells.endLine(start);`
  }
}

/** The parts that become cells, in the order of `cellsOf`. */
function singleParts(part: Part): Part[] {
  return part.parts?.flatMap(([, inner]) => singleParts(inner)) ?? [part]
}

function isOneCell(value: unknown): boolean {
  if (isList(value)) return value.length === 0
  return !isPlainObject(value) || Object.keys(value).length === 0
}
