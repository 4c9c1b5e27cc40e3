import type { KeyfoldError } from '@keyfold/core'
import { locate } from '@keyfold/core/internal'
import {
  emptyBatch,
  oversized,
  UNDECODABLE,
  undecodableLine,
  type Batch,
  type Parser,
  type ParserSettings,
} from '../parser.js'
import { OPEN_OBJECT, ShapeReader } from './shape-reader.js'
import { recordParser } from './parse-json.js'

const LF = 10
const CR = 13

/** Reads one JSON value from each line. Blank lines are passed over. */
export class NdjsonParser implements Parser {
  line = 1
  /** The start of a line whose end has not come. */
  private pending = ''
  /** Set while the rest of an oversized line is passed over. */
  private isSkipping = false
  private endedInCr = false
  private readonly shapes: ShapeReader
  private readonly parseRecord: (text: string) => unknown
  private readonly settings: ParserSettings

  constructor(settings: ParserSettings) {
    this.settings = settings
    this.shapes = new ShapeReader(settings)
    this.parseRecord = recordParser(settings)
  }

  *parse(chunk: string, isLast: boolean): Generator<Batch> {
    let fresh = this.withUnixLineEnds(chunk)
    if (isLast && (this.pending !== '' || fresh !== '') && !fresh.endsWith('\n')) fresh += '\n'
    if (this.isSkipping) fresh = fresh.includes('\n') ? fresh.slice(fresh.indexOf('\n')) : ''
    const length = fresh.lastIndexOf('\n') + 1
    if (length > 0) {
      const text = this.pending + fresh.slice(0, length)
      this.pending = ''
      this.isSkipping = false
      const bytes = text.includes('{') ? this.shapes.encode(text) : undefined
      yield* bytes === undefined ? this.readText(text) : this.readBytes(bytes)
    }
    this.pending += fresh.slice(length)
    if (this.pending.length <= this.settings.maxRecordSize) return
    const bad = oversized(this.settings.maxRecordSize, this.line, this.pending)
    this.pending = ''
    this.isSkipping = true
    yield { ...emptyBatch(), bad }
  }

  parseLines(bytes: Buffer): Iterable<Batch> {
    // Blank lines bring no batch, so they must not replace the bytes that the last batch has.
    return this.shapes.accepts(bytes.length) && bytes.includes(OPEN_OBJECT)
      ? this.readBytes(bytes)
      : this.parse(bytes.toString(), false)
  }

  private withUnixLineEnds(chunk: string): string {
    const text = this.endedInCr && chunk.startsWith('\n') ? chunk.slice(1) : chunk
    if (chunk !== '') this.endedInCr = chunk.endsWith('\r')
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text
  }

  /** The plain way, in which each line goes to the full parser. */
  private *readText(text: string): Generator<Batch> {
    let batch = emptyBatch()
    for (const json of text.slice(0, -1).split('\n')) {
      const line = this.line++
      let record: unknown
      try {
        record = this.readWhole(json, line)
      } catch (error) {
        yield { ...batch, bad: error as KeyfoldError }
        batch = emptyBatch()
      }
      if (record === undefined) continue
      batch.records.push(record)
      batch.lines.push(line)
    }
    yield batch
  }

  private *readBytes(lines: Buffer): Generator<Batch> {
    const { needed } = this.settings
    const bytes = this.shapes.load(lines)
    for (let position = 0; position < lines.length;) {
      const batch = emptyBatch()
      const starts: number[] = []
      const { next, bad } = this.readUntilBad(bytes, position, lines.length, batch, starts)
      position = next
      const whole = (index: number): unknown => {
        const start = starts[index]!
        return this.parseRecord(bytes.toString('utf8', start, endOfLine(bytes, start)).trim())
      }
      yield { ...batch, bad, whole: needed && whole }
    }
  }

  private readUntilBad(
    bytes: Buffer,
    from: number,
    end: number,
    { records, lines }: Batch,
    starts: number[],
  ): { next: number; bad?: KeyfoldError } {
    const { shapes } = this
    for (let start = from; start < end;) {
      const line = this.line++
      let record = shapes.read(start)
      let lineEnd = shapes.end
      if (record === undefined || shapes.lineCount > 0 || !isLineEnd(bytes[lineEnd]!)) {
        lineEnd = endOfLine(bytes, start)
        try {
          record = this.readWhole(bytes.toString('utf8', start, lineEnd), line)
        } catch (error) {
          return { next: nextLine(bytes, lineEnd), bad: error as KeyfoldError }
        }
      }
      if (record !== undefined) {
        records.push(record)
        lines.push(line)
        starts.push(start)
      }
      start = nextLine(bytes, lineEnd)
    }
    return { next: end }
  }

  /** Gives `undefined` for a blank line, and throws the reject for a bad one. */
  private readWhole(text: string, line: number): unknown {
    const { maxRecordSize } = this.settings
    if (text.length > maxRecordSize) throw oversized(maxRecordSize, line, text)
    if (text.includes(UNDECODABLE)) throw undecodableLine(line, text)
    // Trimming also drops the byte-order marks that joined files bring along.
    const json = text.trim()
    if (json === '') return undefined
    try {
      return this.parseRecord(json)
    } catch (error) {
      throw locate(error, { line, record: text })
    }
  }
}

function isLineEnd(code: number): boolean {
  return code === LF || code === CR
}

function endOfLine(bytes: Buffer, start: number): number {
  let end = start
  while (bytes[end]! > CR || !isLineEnd(bytes[end]!)) end++
  return end
}

function nextLine(bytes: Buffer, lineEnd: number): number {
  return lineEnd + (bytes[lineEnd] === CR && bytes[lineEnd + 1] === LF ? 2 : 1)
}
