import { MARKED } from '../../csv/scan/byte-scanner.js'
import { ESCAPED } from '../../csv/scan/scanned-row.js'
import { readShortDecimal } from '../../csv/types/short-decimal.js'
import type { ByteWriter } from '../byte-writer.js'
import { writeJsonValue } from '../json-value.js'
import { Copier } from './copier.js'
import type { CopyPlan, SourceCell } from './copy-plan.js'

const SPACE = 0x20
const QUOTE = 0x22
const ZERO = 0x30
const POINT = 0x2e
const BACKSLASH = 0x5c
const CLOSING_BRACE = 0x7d

/** All that JSON escapes. */
const SPECIAL = `"\\${String.fromCharCode(...Array(32).keys())}`

/** Copies the cells of CSV into JSON. */
export class JsonCopier extends Copier {
  /** Each copied cell, with the bytes that come before it: its name, and a brace or a comma. */
  private readonly members: readonly (SourceCell & { readonly lead: Buffer })[]

  constructor(plan: CopyPlan) {
    super(plan, SPECIAL)
    this.members = Array.from(plan.cells, ([name, cell], place) => ({
      ...cell,
      lead: Buffer.from(`${place === 0 ? '{' : ','}${JSON.stringify(name)}:`),
    }))
  }

  writeScanned(out: ByteWriter): void {
    for (const { lead, index, mark } of this.members) {
      out.copy(lead, 0, lead.length)
      this.copy(out, index, mark)
    }
    out.byte(CLOSING_BRACE)
  }

  copy(out: ByteWriter, index: number, mark: number): void {
    const { starts, ends, forms, codes, chunk } = this.source
    const start = starts[index]!
    const end = ends[index]!
    if (start === end) return writeJsonValue(out, mark === 0 ? this.plan.emptyText : null)
    if (mark !== 0) {
      // JSON drops the zeros that end a fraction, and has an exponent for numbers that start with many.
      const mayDiffer = codes[end - 1] === ZERO || codes[start]! <= ZERO || mark !== POINT
      if (mayDiffer) out.number(readShortDecimal(codes, start, end, mark), POINT)
      else out.copyWords(chunk.view, start, end)
    } else if (forms[index]! < MARKED) {
      out.byte(QUOTE)
      out.copyWords(chunk.view, start, end)
      out.byte(QUOTE)
    } else if (!this.copyMarked(out, index)) writeJsonValue(out, this.source.cell(index))
  }

  /** Names are written four bytes at a time, and cells that need no change eight at a time. */
  protected rowSource(): string {
    const members = this.members.map(({ lead, index, mark }) => {
      const [start, end] = [`start${index}`, `end${index}`]
      const padded = Buffer.concat([lead, Buffer.alloc(3)])
      const stores = Array.from(
        { length: Math.ceil(lead.length / 4) },
        (_, word) => `target.setInt32(to + ${4 * word}, ${padded.readInt32LE(4 * word)}, true)`,
      )
      const quote = mark === 0 ? `target.setUint8(to++, ${QUOTE})` : ''
      const isSame =
        mark === 0
          ? `form${index} < ${MARKED}`
          : `${mark === POINT} && codes[${start}] > ${ZERO} && codes[${end} - 1] !== ${ZERO}`
      return `out.reserve(${lead.length + 12} + ${end} - ${start})
        target = out.view, to = out.length
        ${stores.join('\n')}
        to += ${lead.length}
        if (${start} !== ${end} && ${isSame}) {
          ${quote}
          for (let offset = 0; offset < ${end} - ${start}; offset += 8) {
            target.setInt32(to + offset, view.getInt32(${start} + offset, true), true)
            target.setInt32(to + offset + 4, view.getInt32(${start} + offset + 4, true), true)
          }
          to += ${end} - ${start}
          ${quote}
          out.length = to
        } else {
          out.length = to
          copier.copy(out, ${index}, ${mark})
        }`
    })
    return `let target, to
      ${members.join('\n')}
      out.byte(${CLOSING_BRACE})`
  }

  protected valueOf({ index, mark }: SourceCell): unknown {
    const { starts, ends, codes } = this.source
    if (starts[index] === ends[index]) return mark === 0 ? this.plan.emptyText : null
    if (mark === 0) return this.source.cell(index)
    return readShortDecimal(codes, starts[index]!, ends[index]!, mark)
  }

  /** Writes text in which nothing but quotes needs an escape. Otherwise it writes nothing, and says so. */
  private copyMarked(out: ByteWriter, index: number): boolean {
    const { starts, ends, forms, codes } = this.source
    const areDoubled = forms[index]! >= ESCAPED
    if (areDoubled && this.plan.syntax.quote !== '"') return false
    const end = ends[index]!
    const bytes = out.reserve(2 * (end - starts[index]!) + 2)
    let to = out.length
    bytes[to++] = QUOTE
    for (let at = starts[index]!; at < end; at++) {
      const code = codes[at]!
      if (code < SPACE || code === BACKSLASH) return false
      if (code === QUOTE) bytes[to++] = BACKSLASH
      if (code === QUOTE && areDoubled) at++
      bytes[to++] = code
    }
    bytes[to++] = QUOTE
    out.length = to
    return true
  }
}
