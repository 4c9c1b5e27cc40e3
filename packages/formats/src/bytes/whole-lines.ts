import { isUtf8 } from 'node:buffer'
import type { Batch, Parser } from '../parser.js'
import type { Decoder } from './create-decoder.js'
import { UTF_8_OR_1252 } from './encoding-names.js'
import { encodeUtf8 } from './utf8.js'

const LINE_FEED = 10

/**
 * Hands the chunks of an input to its parser. One that can read bytes gets each chunk's whole lines as
 * UTF-8, and only the broken lines at the chunk's two ends as text.
 */
export class LineFeeder {
  private isInLine = false
  private readonly parser: Parser

  constructor(parser: Parser) {
    this.parser = parser
  }

  bytes(chunk: Buffer, encoding: string, decode: Decoder): Iterable<Batch> {
    const isReady = encoding === 'utf-8' || encoding === UTF_8_OR_1252
    return isReady && this.parser.parseLines !== undefined
      ? this.utf8(chunk, (bytes) => decode(bytes, false))
      : this.text(decode(chunk, false))
  }

  text(chunk: string): Iterable<Batch> {
    const bytes = this.parser.parseLines && encodeUtf8(chunk)
    if (bytes !== undefined) return this.utf8(bytes, (part) => part.toString())
    if (chunk !== '') this.isInLine = !chunk.endsWith('\n')
    return this.parser.parse(chunk, false)
  }

  private *utf8(chunk: Buffer, toText: (bytes: Buffer) => string): Generator<Batch> {
    const { parser } = this
    const start = this.isInLine ? chunk.indexOf(LINE_FEED) + 1 : 0
    const end = chunk.lastIndexOf(LINE_FEED) + 1
    const lines = chunk.subarray(start, end)
    if (chunk.length > 0) this.isInLine = end < chunk.length
    if (lines.length === 0 || !isUtf8(lines)) {
      yield* parser.parse(toText(chunk), false)
      return
    }
    if (start > 0) yield* parser.parse(toText(chunk.subarray(0, start)), false)
    yield* parser.parseLines!(lines)
    if (this.isInLine) yield* parser.parse(toText(chunk.subarray(end)), false)
  }
}
