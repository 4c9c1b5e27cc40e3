import type { ParserSettings } from '../parser.js'
import { ShapeReader } from './shape-reader.js'

/** Gives a record's JSON text, which is seldom asked for. */
export type RecordText = () => string

type Add = (record: unknown, line: number, text: RecordText) => void

const COMMA = 44
const LF = 10
const CR = 13

/** Reads runs of a list's items by their shapes, for a parser that counts characters and not bytes. */
export class KnownItems {
  private readonly shapes: ShapeReader
  private readonly add: Add
  private text = ''
  /** The text as UTF-8, once that was asked for; `null` if it cannot be read by shapes. */
  private bytes: Buffer | null | undefined
  /** Where the last run ended, in characters and in bytes. */
  private position = 0
  private offset = 0

  constructor(settings: ParserSettings, add: Add) {
    this.shapes = new ShapeReader(settings)
    this.add = add
  }

  /** Gives it the text that it is to read from. */
  feed(text: string): void {
    this.text = text
    this.bytes = undefined
    this.position = this.offset = 0
  }

  /** Reads items, each with its comma, from a position on a line. It says where it has stopped. */
  read(position: number, firstLine: number): { position: number; line: number } {
    const { shapes, text } = this
    if (this.bytes === undefined) {
      this.bytes = shapes.encode(text) ?? null
      if (this.bytes !== null) shapes.load(this.bytes)
    }
    const { bytes } = this
    if (bytes === null) return { position, line: firstLine }

    const isAscii = bytes.length === text.length
    const first = isAscii
      ? position
      : this.offset + Buffer.byteLength(text.slice(this.position, position))
    let offset = first
    let line = firstLine
    for (;;) {
      const start = offset
      const record = shapes.read(start)
      const { end } = shapes
      if (record === undefined || bytes[end] !== COMMA) break
      this.add(record, line, () => bytes.toString('utf8', start, end))
      line += shapes.lineCount
      for (offset = end + 1; offset < bytes.length && isSpace(bytes, offset); offset++)
        if (bytes[offset] === LF) line++
    }
    this.offset = offset
    this.position = isAscii ? offset : position + characterCount(bytes, first, offset)
    return { position: this.position, line }
  }
}

/** A carriage return that stands alone ends a line, and is left to the caller. */
function isSpace(bytes: Buffer, at: number): boolean {
  const code = bytes[at]
  return code === 32 || code === LF || code === 9 || (code === CR && bytes[at + 1] === LF)
}

/** The length of the string that some UTF-8 stands for. */
function characterCount(bytes: Buffer, start: number, end: number): number {
  let count = end - start
  for (let at = start; at < end; at++) {
    const code = bytes[at]!
    if (code >= 0x80) count += code < 0xc0 ? -1 : code >= 0xf0 ? 1 : 0
  }
  return count
}
