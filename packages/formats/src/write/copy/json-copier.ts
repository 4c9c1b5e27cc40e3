import { ByteChunk } from '../../bytes/byte-chunk.js'
import { MARKED } from '../../csv/scan/byte-scanner.js'
import { readShortDecimal } from '../../csv/types/short-decimal.js'
import type { ByteWriter } from '../byte-writer.js'
import { writeJsonValue } from '../json-value.js'
import { Copier } from './copier.js'
import type { CopyPlan, SourceCell } from './copy-plan.js'

const QUOTE = 0x22
const ZERO = 0x30
const POINT = 0x2e
const CLOSING_BRACE = 0x7d

const NEEDING_ESCAPES = `"\\${String.fromCharCode(...Array(32).keys())}`

/** Copies the cells of CSV into JSON. */
export class JsonCopier extends Copier {
  private readonly cells: readonly SourceCell[]
  /** What comes before each of those, one text after another, and where each of the texts ends. */
  private readonly names = new ByteChunk()
  private readonly nameEnds: number[] = []

  constructor(plan: CopyPlan) {
    super(plan, NEEDING_ESCAPES)
    this.cells = [...plan.cells.values()]
    const names = [...plan.cells.keys()].map(
      (name, place) => `${place === 0 ? '{' : ','}${JSON.stringify(name)}:`,
    )
    for (const name of names)
      this.nameEnds.push((this.nameEnds.at(-1) ?? 0) + Buffer.byteLength(name))
    this.names.load(Buffer.from(names.join('')))
  }

  /** Writes the next row, which has no field but the copied ones. */
  writeFixed(out: ByteWriter): void {
    const { cells, nameEnds } = this
    const { view } = this.names
    this.source.scan()
    for (let place = 0, start = 0; place < cells.length; place++) {
      const { index, mark } = cells[place]!
      out.copyWords(view, start, nameEnds[place]!)
      start = nameEnds[place]!
      this.copy(out, index, mark)
    }
    out.byte(CLOSING_BRACE)
  }

  copy(out: ByteWriter, index: number, mark: number): void {
    const { starts, ends, forms, codes, chunk } = this.source
    const start = starts[index]!
    const end = ends[index]!
    if (start === end || forms[index]! >= MARKED) return this.convert(out, index, mark)
    if (mark === 0) {
      out.byte(QUOTE)
      out.copyWords(chunk.view, start, end)
      return out.byte(QUOTE)
    }
    // JSON drops the zeros that end a fraction, and has an exponent for numbers that start with many.
    const mayDiffer = codes[end - 1] === ZERO || codes[start]! <= ZERO || mark !== POINT
    if (mayDiffer) out.number(readShortDecimal(codes, start, end, mark), POINT)
    else out.copyWords(chunk.view, start, end)
  }

  protected valueOf({ index, mark }: SourceCell): unknown {
    const { starts, ends, codes } = this.source
    if (starts[index] === ends[index]) return mark === 0 ? this.plan.emptyText : null
    if (mark === 0) return this.source.cell(index)
    return readShortDecimal(codes, starts[index]!, ends[index]!, mark)
  }

  private convert(out: ByteWriter, index: number, mark: number): void {
    writeJsonValue(out, this.valueOf({ index, mark }))
  }
}
