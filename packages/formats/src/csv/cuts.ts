import type { Dialect } from './dialect.js'
import { createScanner } from './scan/create-scanner.js'
import { countLineEnds, LF, skipLines } from './scan/line-ends.js'
import { INCOMPLETE } from './scan/scanner.js'
import { joinsRows } from './scan/stray-quotes.js'

/** A row that is still open after this many bytes is not waited for. */
const LONGEST_ROW = 1024 * 1024

const BYTE_ORDER_MARK = '\xef\xbb\xbf'

/**
 * The byte offsets at which to cut a file's rows into pieces of about `size`, the first row's
 * included. A line end inside a quoted cell is no place to cut, and only following the quotes from
 * the start can tell. After faulty quoting nothing can, so the rest stays in one piece. A file that
 * must be read whole gets no offsets.
 */
export async function cutRows(
  chunks: AsyncIterable<Buffer>,
  dialect: Dialect,
  size: number,
  length = Infinity,
): Promise<number[]> {
  const { delimiter, quote = '', escape = '', comment = '', headerLines } = dialect
  if (dialect.skipFooter > 0 || /[^\0-\x7f]/.test(delimiter + quote + escape + comment)) return []
  // Each byte is taken as one character, so that positions are offsets, and only these marks matter.
  const marks = [quote, escape].filter((mark) => mark.length === 1)
  const scanner = createScanner({ ...dialect, pattern: undefined })
  const cuts: number[] = []
  let text = ''
  let offset = 0

  for await (const bytes of chunks) {
    if ((cuts.at(-1) ?? 0) + size >= length) break
    // Most chunks have no quote and no cut, and end where a line does.
    const isDue = cuts.length === 0 || offset + bytes.length >= cuts.at(-1)! + size
    if (text === '' && !isDue && bytes.at(-1) === 10 && !marks.some((m) => bytes.includes(m))) {
      offset += bytes.length
      continue
    }
    text += bytes.toString('latin1')
    let position = 0
    if (cuts.length === 0) {
      if (countLineEnds(text, 0, text.length - 1) < headerLines) continue
      const afterMark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0
      position = Math.max(afterMark, skipLines(text, headerLines))
      cuts.push(position)
    }
    scanner.load(text)
    while (position < text.length) {
      position = skipPlainLines(text, position, marks, cuts.at(-1)! + size - offset - 1)
      const next = scanner.scan(position, false)
      if (next === INCOMPLETE && text.length - position <= LONGEST_ROW) break
      if (next < 0) return cuts
      const mayJoin = scanner.innerLines > 0 && dialect.isLenient === true
      if (mayJoin && joinsRows(text.slice(position, next), dialect, dialect.types.length))
        return cuts
      position = next
      if (offset + position >= cuts.at(-1)! + size) cuts.push(offset + position)
    }
    text = text.slice(position)
    offset += position
  }
  return cuts
}

/** The start of the last line that only lines without a mark lie before, and that starts by `limit`. */
function skipPlainLines(
  text: string,
  from: number,
  marks: readonly string[],
  limit: number,
): number {
  let end = Math.min(limit, text.length - 1)
  for (const mark of marks) {
    const found = text.indexOf(mark, from)
    if (found >= 0 && found < end) end = found
  }
  let start = end
  while (start > from && text.charCodeAt(start - 1) !== LF) start--
  return Math.max(start, from)
}
