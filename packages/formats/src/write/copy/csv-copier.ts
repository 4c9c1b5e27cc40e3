import { MARKED } from '../../csv/scan/byte-scanner.js'
import { QUOTED } from '../../csv/scan/scanned-row.js'
import { specialCharacters, type ByteWriter } from '../byte-writer.js'
import type { CellWriter, CsvStyle } from '../csv/cell-writer.js'
import { Copier } from './copier.js'
import type { CopyPlan, SourceCell } from './copy-plan.js'

/** White space at either end needs quotes, and text that starts like a formula may need a guard. */
const UNSAFE_START = /* @__PURE__ */ specialCharacters(' =@+-')

/** Copies the cells of CSV into CSV. */
export class CsvCopier extends Copier {
  /** Writes whatever cannot just be copied. It belongs to the lines that are being written. */
  writer!: CellWriter
  private readonly cells: readonly SourceCell[]
  private readonly style: CsvStyle
  private readonly point: number
  /** Whether a cell that needed its quotes in the input needs just the same in the output. */
  private readonly quotesAlike: boolean

  constructor(plan: CopyPlan, style: CsvStyle) {
    super(plan, `"${style.delimiter}`)
    this.cells = [...plan.cells.values()]
    this.style = style
    this.point = style.decimal.charCodeAt(0)
    this.quotesAlike = plan.syntax.quote === '"' && plan.syntax.delimiter === style.delimiter
  }

  /** Writes the next row, which has no field but the copied ones. */
  writeFixed(out: ByteWriter): void {
    const { cells, writer } = this
    const start = out.length
    this.source.scan()
    for (let place = 0; place < cells.length; place++) {
      const { index, mark } = cells[place]!
      if (place > 0) writer.delimiter()
      this.copy(out, index, mark)
    }
    writer.endLine(start)
  }

  copy(out: ByteWriter, index: number, mark: number): void {
    const { starts, ends, forms, codes, chunk } = this.source
    const start = starts[index]!
    const end = ends[index]!
    const form = forms[index]!
    if (start === end) return
    if (mark === 0 ? hasSafeEnds(codes, start, end) : mark === this.point) {
      if (form < MARKED) return out.copyWords(chunk.view, start, end)
      if (this.quotesAlike && (form & QUOTED) !== 0)
        return out.copyWords(chunk.view, start - 1, end + 1)
    }
    this.writer.cell(this.valueOf({ index, mark }))
  }

  /** A number keeps its spelling, and so stays text. */
  protected valueOf({ index, mark }: SourceCell): unknown {
    const text = this.source.cell(index)
    return mark === 0 ? text : text.replace(/[.,]/, this.style.decimal)
  }
}

/** Errs toward no. Beyond ASCII, only characters that start with one of five bytes can be white space. */
function hasSafeEnds(bytes: Buffer, start: number, end: number): boolean {
  const first = bytes[start]!
  if (first < 0x80 ? UNSAFE_START[first] === 1 : mayBeSpace(bytes, start)) return false
  const last = bytes[end - 1]!
  if (last < 0x80) return last > 0x20
  return !mayBeSpace(bytes, bytes[end - 2]! >= 0xc0 ? end - 2 : end - 3)
}

function mayBeSpace(bytes: Buffer, at: number): boolean {
  const first = bytes[at]
  const second = bytes[at + 1]!
  if (first === 0xc2) return second === 0xa0
  if (first === 0xe2 || first === 0xe3) return second <= (first === 0xe2 ? 0x81 : 0x80)
  return (first === 0xe1 && second === 0x9a) || (first === 0xef && second === 0xbb)
}
