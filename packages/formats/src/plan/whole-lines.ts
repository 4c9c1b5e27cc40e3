import { isUtf8 } from 'node:buffer'
import type { Decoder } from '../bytes/create-decoder.js'
import { UTF_8_OR_1252 } from '../bytes/encoding-names.js'
import type { Batch, Parser } from '../parser.js'

const LINE_FEED = 10

/**
 * Gives a function that hands each chunk of an input to its parser. A parser that can read bytes gets
 * the chunk's whole lines as UTF-8, and only the broken lines at its two ends as text.
 */
export function feeding(
  parser: Parser,
  encoding: string,
  decode: Decoder,
): (chunk: Buffer) => Iterable<Batch> {
  if (parser.parseLines === undefined) return (chunk) => parser.parse(decode(chunk, false), false)
  let isInLine = false

  function* feedUtf8(bytes: Buffer, toText: (bytes: Buffer) => string): Generator<Batch> {
    const start = isInLine ? bytes.indexOf(LINE_FEED) + 1 : 0
    const end = bytes.lastIndexOf(LINE_FEED) + 1
    const lines = bytes.subarray(start, end)
    if (bytes.length > 0) isInLine = end < bytes.length
    if (lines.length === 0 || !isUtf8(lines)) return yield* parser.parse(toText(bytes), false)
    if (start > 0) yield* parser.parse(toText(bytes.subarray(0, start)), false)
    yield* parser.parseLines!(lines)
    if (isInLine) yield* parser.parse(toText(bytes.subarray(end)), false)
  }

  if (encoding === 'utf-8' || encoding === UTF_8_OR_1252)
    return (chunk) => feedUtf8(chunk, (bytes) => decode(bytes, false))
  return (chunk) => {
    const text = decode(chunk, false)
    if (!/\p{Surrogate}/u.test(text)) return feedUtf8(Buffer.from(text), String)
    // UTF-8 has no place for half a pair, or for the mark of bytes that were not valid.
    isInLine = !text.endsWith('\n')
    return parser.parse(text, false)
  }
}
