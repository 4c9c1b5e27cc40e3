import type { Dialect } from './dialect.js'

const QUOTE = 34
const SPACE = 32
const LF = 10
const CR = 13

/** Where the scanner would be: at a cell's start, in a bare one, in quotes, or just past a quote. */
type State = 'start' | 'bare' | 'quoted' | 'quote' | 'closed'

/**
 * The byte offsets at which to cut a file's rows into pieces of about `size`, the first row's
 * included. A line end inside a quoted cell is no place to cut, and only following the quotes from
 * the start can tell. After faulty quoting nothing can, so the rest stays in one piece.
 */
export async function cutRows(
  chunks: AsyncIterable<Buffer>,
  dialect: Dialect,
  size: number,
): Promise<number[]> {
  const delimiter = dialect.delimiter.charCodeAt(0)
  const cuts: number[] = []
  let state: State = 'start'
  let headerLeft = dialect.headerLines
  let previous = 0
  let offset = 0

  for await (const bytes of chunks) {
    let index = 0
    for (; cuts.length === 0 && index < bytes.length; previous = bytes[index++]!) {
      const isLineStart = previous === LF || (previous === CR && bytes[index] !== LF)
      if (!isLineStart || --headerLeft > 0) continue
      cuts.push(offset + index)
      break
    }
    const due = (cuts.at(-1) ?? Infinity) + size - offset
    // Most chunks have no quote and no cut, and only their last line matters.
    if (
      state !== 'quoted' &&
      state !== 'quote' &&
      state !== 'closed' &&
      due > bytes.length &&
      !bytes.includes(QUOTE)
    ) {
      index = Math.max(index, bytes.lastIndexOf(LF))
    }
    for (; index < bytes.length; index++) {
      const byte = bytes[index]!
      if (state === 'quoted') state = byte === QUOTE ? 'quote' : state
      else if (byte === delimiter || byte === LF || byte === CR) {
        state = 'start'
        if (byte === LF && offset + index + 1 >= cuts.at(-1)! + size) cuts.push(offset + index + 1)
      } else if (state === 'start')
        state = byte === QUOTE ? 'quoted' : byte === SPACE ? state : 'bare'
      else if (state === 'bare') continue
      else if (byte === SPACE) state = 'closed'
      else if (byte === QUOTE && state === 'quote') state = 'quoted'
      else return cuts
    }
    offset += bytes.length
  }
  return cuts
}
