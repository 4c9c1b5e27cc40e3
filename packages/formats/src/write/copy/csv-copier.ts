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
  /** Writes whatever cannot just be copied. Each new `CsvLines` puts its own here. */
  writer!: CellWriter
  private readonly cells: readonly SourceCell[]
  private readonly style: CsvStyle
  private readonly point: number
  /** Whether input and output have the same delimiter and quote. */
  private readonly isAlike: boolean

  constructor(plan: CopyPlan, style: CsvStyle) {
    super(plan, `"${style.delimiter}`)
    this.cells = [...plan.cells.values()]
    this.style = style
    this.point = style.decimal.charCodeAt(0)
    this.isAlike = plan.syntax.quote === '"' && plan.syntax.delimiter === style.delimiter
  }

  writeScanned(out: ByteWriter): void {
    const { cells, writer, source } = this
    const { starts, ends, forms, chunk } = source
    const start = out.length

    for (let place = 0; place < cells.length; place++) {
      const { index, mark } = cells[place]!
      if (place > 0) writer.delimiter()
      if (!this.isAsItStands(index, mark)) {
        this.copy(out, index, mark)
        continue
      }
      // Cells that are neighbours in both lines are copied in one go.
      let last = index
      while (
        this.isAlike &&
        place + 1 < cells.length &&
        cells[place + 1]!.index === last + 1 &&
        this.isAsItStands(last + 1, cells[place + 1]!.mark)
      ) {
        place++
        last++
      }
      out.copyWords(
        chunk.view,
        starts[index]! - (forms[index]! & QUOTED),
        ends[last]! + (forms[last]! & QUOTED),
      )
    }
    writer.endLine(start)
  }

  copy(out: ByteWriter, index: number, mark: number): void {
    const { starts, ends, forms, chunk } = this.source
    const form = forms[index]!
    const quotes = form & QUOTED
    if (this.isAsItStands(index, mark))
      out.copyWords(chunk.view, starts[index]! - quotes, ends[index]! + quotes)
    else if (form === QUOTED && this.hasPlainContent(index, mark))
      out.copyWords(chunk.view, starts[index]!, ends[index]!)
    else this.writer.cell(this.valueOf({ index, mark }))
  }

  protected rowSource(): string {
    const { cells } = this
    if (!this.isAlike) return 'copier.writeScanned(out)'
    const tests = cells.map(({ index, mark }) =>
      mark === this.point ? `form${index} === 0` : `copier.isAsItStands(${index}, ${mark})`,
    )
    const firsts = cells.filter(({ index }, place) => cells[place - 1]?.index !== index - 1)
    const lasts = cells.filter(({ index }, place) => cells[place + 1]?.index !== index + 1)
    const copies = firsts.map(({ index: first }, run) => {
      const last = lasts[run]!.index
      return `out.copyWords(view, start${first} - (form${first} & ${QUOTED}), end${last} + (form${last} & ${QUOTED}))`
    })
    return `if (${tests.join(' && ')}) {
      const start = out.length
      ${copies.join('\ncopier.writer.delimiter()\n')}
      copier.writer.endLine(start)
    } else copier.writeScanned(out)`
  }

  /** A number keeps its spelling, and so stays text. */
  protected valueOf({ index, mark }: SourceCell): unknown {
    const text = this.source.cell(index)
    return mark === 0 ? text : text.replace(String.fromCharCode(mark), this.style.decimal)
  }

  /** Whether a cell is written just as the input has it: with the quotes that it needs, and no others. */
  isAsItStands(index: number, mark: number): boolean {
    const form = this.source.forms[index]!
    const hasRightQuotes = form === 0 || (this.isAlike && form >= (QUOTED | MARKED))
    return hasRightQuotes && this.hasPlainContent(index, mark)
  }

  private hasPlainContent(index: number, mark: number): boolean {
    const { starts, ends, codes } = this.source
    if (mark !== 0) return mark === this.point
    return starts[index] === ends[index] || hasSafeEnds(codes, starts[index]!, ends[index]!)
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
