import { copyRecord, type Fields } from '@keyfold/core/internal'
import { ByteScanner, WIDEST_UNROLLED } from '../../csv/scan/byte-scanner.js'
import type { ByteWriter } from '../byte-writer.js'
import type { Shapes } from '../shapes.js'
import { CopiedRow, type CopyPlan, type SourceCell } from './copy-plan.js'

/** Writes the next row if its line has the usual number of cells, and says whether it did. */
type Unrolled = (out: ByteWriter) => boolean

/** So many rows are written before code is generated for the rest. */
const WORTH_COMPILING = 100

/** JSON's names are part of the generated code. More bytes of them make it too long for V8 to optimise. */
const MOST_NAME_BYTES = 1500

/** Writes rows that come with the lines that they were read from. A format says how it writes one cell. */
export abstract class Copier {
  protected readonly source: ByteScanner
  protected readonly plan: CopyPlan
  private unrolled: (() => Unrolled | undefined) | undefined
  private written = 0

  /** `special` are the characters, beyond those of CSV itself, with which a text cannot just be copied. */
  constructor(plan: CopyPlan, special: string) {
    this.plan = plan
    this.source = new ByteScanner(plan.syntax, special)
  }

  /** To be called with each list of rows, before they are written in that order. */
  load(rows: readonly unknown[]): void {
    const lines: string[] = []
    for (const row of rows) {
      if (typeof row === 'string') lines.push(row)
      else if (row instanceof CopiedRow) lines.push(row.line)
    }
    this.source.load(lines.join(''))
  }

  /** Writes the next row, which has no field but the copied ones. */
  writeFixed(out: ByteWriter): void {
    if (this.unrolled?.()?.(out) === true) return
    this.source.scan()
    this.writeScanned(out)
    if (++this.written === WORTH_COMPILING) this.unrolled = this.unroll(this.source.count)
  }

  /**
   * Has `shapes` write a row that has other fields too. If they do not know its shape yet, it gives
   * the row with all its values instead, to be written the plain way.
   */
  writeOrFill({ record }: CopiedRow, shapes: Shapes): Fields | undefined {
    this.source.scan()
    if (shapes.write(record)) return undefined
    shapes.learn(record)
    const row = copyRecord(record)
    for (const [name, cell] of this.plan.cells) {
      if (Object.hasOwn(row, name)) row[name] = this.valueOf(cell)
    }
    return row
  }

  /** For a shape's template: the statement that writes a top-level field, if that is a copied one. */
  sourceFor(name: string | number): string | undefined {
    const cell = this.plan.cells.get(name as string)
    return cell && `copier.copy(out, ${cell.index}, ${cell.mark});`
  }

  /** Writes a cell of the line at hand, just as its value would be written. */
  abstract copy(out: ByteWriter, index: number, mark: number): void

  /** Writes all copied cells of the line at hand, as one row. */
  abstract writeScanned(out: ByteWriter): void

  /** Generated code for `writeScanned`. It can use the variables of `ByteScanner.rowSource`. */
  protected abstract rowSource(): string

  /** What has to be written for a cell. */
  protected abstract valueOf(cell: SourceCell): unknown

  private unroll(width: number): typeof this.unrolled {
    if (Math.max(width, this.plan.cells.size) > WIDEST_UNROLLED) return undefined
    if (Buffer.byteLength([...this.plan.cells.keys()].join('')) > MOST_NAME_BYTES) return undefined
    const source = `(out) => {
      let at = scanner.position, next = scanner.next
      ${this.source.rowSource(width, 'return false')}
      scanner.position = at
      scanner.next = next
      ${this.rowSource()}
      return true
    }`
    return this.source.compile<Unrolled>(source, { copier: this })
  }
}
