import { compileBuilder, describe, isExactDecimal } from '@keyfold/core/internal'
import { WHOLE_RECORDS, type ParserSettings, type RowText, type Spellings } from '../parser.js'
import { CellReader, type WarnOnce } from './cells.js'
import type { Dialect } from './dialect.js'
import type { Scanner } from './scan/scanner.js'

/** Which columns go into a record, and how it is built. */
interface Projection {
  /** The places of the readers whose spellings are wanted. */
  readonly spelt: readonly number[]
  readonly readers: readonly CellReader[]
  readonly build: (values: readonly unknown[]) => unknown
  readonly values: unknown[]
}

/** Makes a record of the row that a scanner has just found. */
export class RecordBuilder {
  /** What goes beside the record that was built last. */
  text: RowText
  private wholeLeft = WHOLE_RECORDS
  private readonly whole: Projection
  private readonly needed: Projection
  private readonly copied: Projection | undefined
  /** For rows with something in an unnamed last column: by how many columns they fill. */
  private readonly widened = new Map<number, Projection>()
  private readonly project: (width: number, isWanted?: (name: string) => boolean) => Projection
  private readonly scanner: Scanner
  private readonly dialect: Dialect
  private readonly warnOnce: WarnOnce

  constructor(scanner: Scanner, dialect: Dialect, settings: ParserSettings, warnOnce: WarnOnce) {
    const names = [...dialect.names, ...dialect.spareNames]
    const wanted = settings.needed && new Set(settings.needed.map(([name]) => name))
    const isNeeded = (name: string): boolean => wanted?.has(name) ?? true
    const spelt = new Set(settings.spelt)
    // Which records have the other columns depends on where a parser starts, so those stay quiet.
    const readers = names.map(
      (name, index) =>
        new CellReader(scanner, dialect, index, isNeeded(name) ? warnOnce : () => {}),
    )
    this.project = (width, isWanted = () => true) => {
      const fields = names.slice(0, width).filter(isWanted)
      return {
        readers: readers.slice(0, width).filter((_, index) => isWanted(names[index]!)),
        spelt: fields.flatMap((name, place) => (spelt.has(name) ? [place] : [])),
        build: compileBuilder(fields),
        values: [],
      }
    }
    this.whole = this.project(dialect.names.length)
    this.needed = wanted === undefined ? this.whole : this.project(dialect.names.length, isNeeded)
    const { copying } = settings
    this.copied =
      copying && this.project(dialect.names.length, (name) => copying.columns.includes(name))
    this.scanner = scanner
    this.dialect = dialect
    this.warnOnce = warnOnce
  }

  /**
   * The record, perhaps without the fields that no step reads. `rowText` is given for a row that
   * can be copied.
   */
  build(rowText: string | undefined): unknown {
    const isWhole = this.wholeLeft > 0 && this.wholeLeft-- > 0
    if (rowText !== undefined && !isWhole) {
      this.text = rowText
      return fill(this.copied!)
    }
    const projection = this.fitting(isWhole ? this.whole : this.needed)
    const record = fill(projection)
    this.text = oddSpellings(projection)
    return record
  }

  buildWhole(): unknown {
    return fill(this.fitting(this.whole))
  }

  private fitting(usual: Projection): Projection {
    return this.scanner.count > this.dialect.names.length ? (this.widen() ?? usual) : usual
  }

  private widen(): Projection | undefined {
    const { names, spareNames } = this.dialect
    let width = names.length
    while (!this.scanner.isEmptyFrom(width)) width++
    if (width === names.length) return undefined
    this.warnOnce(
      'spare',
      () =>
        `the row has a cell under no name, which is read as ${describe(spareNames[width - names.length - 1])}; rows without such a cell lack that field`,
    )
    if (!this.widened.has(width)) this.widened.set(width, this.project(width))
    return this.widened.get(width)
  }
}

function fill({ readers, build, values }: Projection): unknown {
  for (let index = 0; index < readers.length; index++) values[index] = readers[index]!.read()

  return build(values)
}

/** Most rows have none. */
function oddSpellings({ readers, values, spelt }: Projection): Spellings | undefined {
  let spellings: [string, string][] | undefined
  for (let index = 0; index < spelt.length; index++) {
    const value = values[spelt[index]!]
    const reader = readers[spelt[index]!]!
    const text =
      typeof value === 'number' || isExactDecimal(value) ? reader.oddSpelling(value) : undefined
    if (text === undefined) continue
    if (spellings === undefined) spellings = [[reader.name, text]]
    else spellings.push([reader.name, text])
  }
  return spellings
}
