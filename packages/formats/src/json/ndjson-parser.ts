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
import { ShapeReader } from './shape-reader.js'
import { recordParser } from './parse-json.js'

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
      const text = this.pending + fresh
      const end = this.pending.length + length
      this.pending = ''
      this.isSkipping = false
      yield* this.readLines(text, end)
    }
    this.pending += fresh.slice(length)
    if (this.pending.length <= this.settings.maxRecordSize) return
    const bad = oversized(this.settings.maxRecordSize, this.line, this.pending)
    this.pending = ''
    this.isSkipping = true
    yield { ...emptyBatch(), bad }
  }

  private withUnixLineEnds(chunk: string): string {
    const text = this.endedInCr && chunk.startsWith('\n') ? chunk.slice(1) : chunk
    if (chunk !== '') this.endedInCr = chunk.endsWith('\r')
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text
  }

  private *readLines(text: string, end: number): Generator<Batch> {
    const { needed } = this.settings
    this.shapes.feed(text)
    for (let position = 0; position < end;) {
      const batch = emptyBatch()
      const starts: number[] = []
      const { next, bad } = this.readUntilBad(text, position, end, batch, starts)
      position = next
      const whole = (index: number): unknown => {
        const start = starts[index]!
        return this.parseRecord(text.slice(start, text.indexOf('\n', start)).trim())
      }
      yield { ...batch, bad, whole: needed && whole }
    }
  }

  private readUntilBad(
    text: string,
    from: number,
    end: number,
    batch: Batch,
    starts: number[],
  ): { next: number; bad?: KeyfoldError } {
    const { shapes } = this
    for (let start = from; start < end;) {
      const line = this.line++
      let record = shapes.read(start)
      let lineEnd = shapes.end
      if (record === undefined || shapes.lineCount > 0 || text.charCodeAt(lineEnd) !== 10) {
        lineEnd = text.indexOf('\n', start)
        try {
          record = this.readWhole(text.slice(start, lineEnd), line)
        } catch (error) {
          return { next: lineEnd + 1, bad: error as KeyfoldError }
        }
      }
      if (record !== undefined) {
        batch.records.push(record)
        batch.lines.push(line)
        starts.push(start)
      }
      start = lineEnd + 1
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
