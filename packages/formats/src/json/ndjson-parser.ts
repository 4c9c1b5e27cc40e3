import type { KeyfoldError } from '@keyfold/core'
import { locate } from '@keyfold/core/internal'
import {
  emptyBatch,
  oversized,
  UNDECODABLE,
  undecodableLine,
  WHOLE_RECORDS,
  type Batch,
  type Parser,
  type ParserSettings,
} from '../parser.js'
import { parseJson } from './parse-json.js'
import { learnShape, type Shape } from './shape.js'

const MOST_SHAPES = 4

/** How many lines may miss all shapes before another is learnt. */
const MISSES_PER_SHAPE = 64

/** A longer line could exhaust the stack of the regular expression engine. */
const LONGEST_SHAPED = 16 * 1024

/** Reads one JSON value from each line. Blank lines are passed over. */
export class NdjsonParser implements Parser {
  line = 1
  /** The start of a line whose end has not come. */
  private pending = ''
  /** Set while the rest of an oversized line is passed over. */
  private isSkipping = false
  private endedInCr = false
  private readonly shapes: Shape[] = []
  private missesLeft = WHOLE_RECORDS
  private readonly settings: ParserSettings

  constructor(settings: ParserSettings) {
    this.settings = settings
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
    const isDamaged = text.includes(UNDECODABLE)
    for (let position = 0; position < end;) {
      const batch = emptyBatch()
      let bad: KeyfoldError | undefined
      ;({ position, bad } = this.readUntilBad(text, position, end, isDamaged, batch))
      yield { ...batch, bad }
    }
  }

  private readUntilBad(
    text: string,
    from: number,
    end: number,
    isDamaged: boolean,
    batch: Batch,
  ): { position: number; bad?: KeyfoldError } {
    const longest = isDamaged ? 0 : Math.min(LONGEST_SHAPED, this.settings.maxRecordSize)
    for (let start = from; start < end;) {
      const lineEnd = text.indexOf('\n', start)
      const line = this.line++
      let record = lineEnd - start <= longest ? this.readByShape(text, start) : undefined
      try {
        record ??= this.readWhole(text.slice(start, lineEnd), line)
      } catch (error) {
        return { position: lineEnd + 1, bad: error as KeyfoldError }
      }
      start = lineEnd + 1
      if (record === undefined) continue
      batch.records.push(record)
      batch.lines.push(line)
    }
    return { position: end }
  }

  private readByShape(text: string, start: number): unknown {
    for (const { pattern, extract } of this.shapes) {
      pattern.lastIndex = start
      const match = pattern.exec(text)
      if (match !== null) return extract(match)
    }
    return undefined
  }

  /** Gives `undefined` for a blank line, and throws the reject for a bad one. */
  private readWhole(text: string, line: number): unknown {
    const { maxRecordSize, maxDepth, needed } = this.settings
    if (text.length > maxRecordSize) throw oversized(maxRecordSize, line, text)
    if (text.includes(UNDECODABLE)) throw undecodableLine(line, text)
    // Trimming also drops the byte-order marks that joined files bring along.
    const json = text.trim()
    if (json === '') return undefined
    let record
    try {
      record = parseJson(json, maxDepth)
    } catch (error) {
      throw locate(error, { line, record: text })
    }
    if (needed !== undefined && this.shapes.length < MOST_SHAPES && --this.missesLeft === 0) {
      this.missesLeft = MISSES_PER_SHAPE
      const shape =
        json.length <= LONGEST_SHAPED ? learnShape(json, record, needed, maxDepth) : undefined
      if (shape !== undefined) this.shapes.push(shape)
    }
    return record
  }
}
