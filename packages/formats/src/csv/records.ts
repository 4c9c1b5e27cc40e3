import { compileBuilder, describe, isExactDecimal, type Fields } from '@keyfold/core/internal'
import type { Copying, ParserSettings, Spellings } from '../parser.js'
import { CellReader } from './cells.js'
import type { Dialect } from './dialect.js'
import type { RowWarnings } from './row-warnings.js'
import type { ScannedRow } from './scan/scanned-row.js'
import { readShortDecimal } from './types/short-decimal.js'

/** A field of a record. One that has no reader is `null`. */
export interface Field {
  readonly name: string
  readonly reader: CellReader | undefined
}

/** Makes a record of some of the columns. */
type Build = () => unknown

/** Makes a record of the row that a scanner has just found. */
export class RecordBuilder {
  /** Those of the record that was built last. */
  spellings: Spellings | undefined
  private readonly readers: readonly CellReader[]
  private readonly spelt: readonly CellReader[]
  /** The fields of an ordinary row's record. If cells are copied, only those that go beside its line. */
  readonly usualFields: readonly Field[]
  /** The needed columns that hold numbers. */
  readonly numbers: readonly CellReader[]
  /** For whole records, by how many columns they fill. Few rows have a cell in an unnamed last one. */
  private readonly whole = new Map<number, Build>()
  private readonly needed: Build
  private besideLine: Build | undefined
  private readonly scanner: ScannedRow
  private readonly dialect: Dialect
  private readonly warnings: RowWarnings

  constructor(
    scanner: ScannedRow,
    dialect: Dialect,
    settings: ParserSettings,
    warnings: RowWarnings,
  ) {
    const wanted = settings.needed && new Set(settings.needed.map(([name]) => name))
    const isNeeded = (name: string): boolean => wanted?.has(name) ?? true
    const spelt = new Set(settings.spelt)
    this.scanner = scanner
    this.dialect = dialect
    this.warnings = warnings
    // Which records have the other columns depends on where a parser starts, so those stay quiet.
    this.readers = [...dialect.names, ...dialect.spareNames].map(
      (name, index) =>
        new CellReader(scanner, dialect, index, isNeeded(name) ? warnings : undefined),
    )
    const needed = this.readers.slice(0, dialect.names.length).filter(({ name }) => isNeeded(name))
    this.spelt = this.readers.filter(({ name }) => spelt.has(name))
    this.numbers = needed.filter(({ mark }) => mark !== 0)
    this.needed = this.builderOf(needed.map(fieldOf))
    this.usualFields = settings.copying
      ? this.fieldsBesideLine(settings.copying)
      : needed.map(fieldOf)
    if (wanted === undefined) this.whole.set(dialect.names.length, this.needed)
  }

  /** The record, perhaps without the fields that no step reads. */
  build(): unknown {
    const { length } = this.dialect.names
    if (this.scanner.count > length && !this.scanner.isEmptyFrom(length)) return this.buildWhole()
    return this.withSpellings(this.needed())
  }

  buildWhole(): unknown {
    const width = this.filledWidth()
    let build = this.whole.get(width)
    if (build === undefined) {
      build = this.builderOf(this.readers.slice(0, width).map(fieldOf))
      this.whole.set(width, build)
    }
    return this.withSpellings(build())
  }

  /**
   * The record that goes with the row's line, from which a writer copies the rest. There is none if a
   * number is written in an unusual way, since the writer does not know how to read those.
   */
  buildBesideLine(): unknown {
    const { numbers } = this
    const { codes, starts, ends } = this.scanner
    for (let place = 0; place < numbers.length; place++) {
      const { index, mark } = numbers[place]!
      const start = starts[index]!
      const end = ends[index]!
      if (start !== end && Number.isNaN(readShortDecimal(codes, start, end, mark))) return undefined
    }
    return (this.besideLine ??= this.builderOf(this.usualFields))()
  }

  private fieldsBesideLine({ read, standIns }: Copying): Field[] {
    return this.readers.slice(0, this.dialect.names.length).flatMap((reader) => {
      const { name } = reader
      const isWatched = reader.isWatched && this.numbers.includes(reader)
      if (isWatched || read.includes(name)) return fieldOf(reader)
      return standIns.includes(name) ? { name, reader: undefined } : []
    })
  }

  private builderOf(fields: readonly Field[]): Build {
    const build = compileBuilder(fields.map(({ name }) => name))
    const values: unknown[] = []
    return () => {
      for (let place = 0; place < fields.length; place++)
        values[place] = fields[place]!.reader?.read() ?? null
      return build(values)
    }
  }

  private filledWidth(): number {
    const { names, spareNames } = this.dialect
    let width = names.length
    while (!this.scanner.isEmptyFrom(width)) width++
    if (width === names.length) return width
    this.warnings.once(
      'spare',
      () =>
        `the row has a cell under no name, which is read as ${describe(spareNames[width - names.length - 1])}; rows without such a cell lack that field`,
    )
    return width
  }

  /** Notes the spellings of the record's numbers. Most rows have none. */
  withSpellings(record: unknown): unknown {
    const { spelt } = this
    let spellings: [string, string][] | undefined
    for (let place = 0; place < spelt.length; place++) {
      const reader = spelt[place]!
      const value = (record as Fields)[reader.name]
      const text =
        typeof value === 'number' || isExactDecimal(value) ? reader.oddSpelling(value) : undefined
      if (text === undefined) continue
      if (spellings === undefined) spellings = [[reader.name, text]]
      else spellings.push([reader.name, text])
    }
    this.spellings = spellings
    return record
  }
}

function fieldOf(reader: CellReader): Field {
  return { name: reader.name, reader }
}
