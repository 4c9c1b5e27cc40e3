import { ByteWriter } from '../byte-writer.js'
import { CellWriter, type CsvStyle } from './cell-writer.js'

const QUOTE = 0x22
const LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d

/** Short lines can grow a thousandfold, so they come out in pieces of about this many bytes. */
const LARGEST_PIECE = 1024 * 1024

/**
 * Moves lines that we wrote under other columns to today's. `sources` has, for each of today's
 * columns, the place of its cell in the old lines, or -1 if they lack it.
 */
export function* rearrange(
  lines: Buffer,
  style: CsvStyle,
  sources: readonly number[],
): Generator<Buffer> {
  const out = new ByteWriter()
  const cells = new CellWriter(out, style, sources.length, () => {})
  const delimiter = Buffer.from(style.delimiter)
  const oldWidth = sources.filter((source) => source >= 0).length
  const starts = new Array<number>(oldWidth).fill(0)
  const ends = new Array<number>(oldWidth).fill(0)

  function copyCell(start: number, end: number): void {
    if (lines[start] !== QUOTE) return out.copy(lines, start, end)
    // Two quotes mark an empty line, and a lone column has more quotes than it needs among others.
    if (end - start === 2) return
    if (oldWidth > 1) return out.copy(lines, start, end)
    cells.quoted(lines.toString('utf8', start + 1, end - 1).replaceAll('""', '"'))
  }

  for (let at = 0; at < lines.length; at += style.lineEnd.length) {
    for (let place = 0; place < oldWidth; place++) {
      starts[place] = place === 0 ? at : at + delimiter.length
      ends[place] = at = endOfCell(lines, starts[place]!, delimiter)
    }
    const start = out.length
    for (let place = 0; place < sources.length; place++) {
      const source = sources[place]!
      if (place > 0) cells.delimiter()
      if (source >= 0) copyCell(starts[source]!, ends[source]!)
    }
    cells.endLine(start)
    if (out.length >= LARGEST_PIECE) yield out.take()
  }
  yield out.take()
}

function endOfCell(lines: Buffer, start: number, delimiter: Buffer): number {
  let isQuoted = false
  for (let at = start; at < lines.length; at++) {
    const byte = lines[at]
    if (byte === QUOTE) isQuoted = !isQuoted
    if (isQuoted) continue
    if (byte === LINE_FEED || byte === CARRIAGE_RETURN) return at
    if (byte !== delimiter[0]) continue
    if (delimiter.length === 1 || delimiter.equals(lines.subarray(at, at + delimiter.length)))
      return at
  }
  return lines.length
}
