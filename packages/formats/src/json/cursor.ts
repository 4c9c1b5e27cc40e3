import { KeyfoldError } from '@keyfold/core'
import { option, words } from '@keyfold/core/internal'
import { oversized } from '../parser.js'
import type { ShapeReader } from './shape-reader.js'

/** Work that pauses, by yielding, whenever it needs more text. */
export type Resumable<Result> = Generator<void, Result, void>

/** Gives a record's JSON text, which is seldom asked for. */
export type RecordText = () => string

const QUOTE = 34
const BACKSLASH = 92
const LF = 10
const CR = 13

/** A place in JSON text that arrives in chunks. It finds where values end, and leaves parsing them to others. */
export class Cursor {
  line: number
  private text = ''
  /** Whether `text` is not decoded, but has one character for each byte of UTF-8. */
  private isRaw = false
  private position = 0
  private isLast = false
  private previous = 0
  /** The state of `skim`, which carries over from chunk to chunk. */
  private depth = 0
  private isInString = false
  private isEscaped = false
  private readonly maxRecordSize: number

  constructor(maxRecordSize: number, firstLine = 1) {
    this.maxRecordSize = maxRecordSize
    this.line = firstLine
  }

  /** Gives it the next chunk, once it has asked for one. */
  feed(text: string, isRaw: boolean, isLast: boolean): void {
    this.previous = this.text === '' ? this.previous : this.text.charCodeAt(this.text.length - 1)
    this.text = text
    this.isRaw = isRaw
    this.position = 0
    this.isLast = isLast
  }

  /** The next character that is not white space, without taking it; `''` at the end. */
  *peek(): Resumable<string> {
    for (;;) {
      const found = this.peekInChunk()
      if (found !== '' || this.isLast) return found
      yield
    }
  }

  /** Takes the items of a list, each with its comma, for as long as `shapes` reads them from a raw chunk. */
  takeKnown(
    shapes: ShapeReader,
    add: (record: unknown, line: number, json: RecordText) => void,
  ): void {
    const { text } = this
    while (this.isRaw && this.peekInChunk() === '{') {
      const { position, line } = this
      const record = shapes.read(position)
      if (record === undefined) return
      const { end } = shapes
      this.position = end
      this.line += shapes.lineCount
      if (this.peekInChunk() !== ',') {
        this.position = position
        this.line = line
        return
      }
      add(record, line, () => decode(text.slice(position, end)))
      this.position++
    }
  }

  /** Takes the next character, which must be one of these. */
  *expect(choices: string): Resumable<string> {
    const found = yield* this.peek()
    if (found === '' || !choices.includes(found)) {
      throw this.unexpected([...choices].map((choice) => `"${choice}"`).join(' or '), found)
    }
    this.position++
    return found
  }

  /** Takes the text of the value that `peek` found. Only its brackets and quotes are looked at. */
  *take(): Resumable<string> {
    const { line } = this
    const first = this.text[this.position] ?? ''
    if (first === '' || ',:]}'.includes(first)) throw this.unexpected('a value', first)
    const isWord = !'{["'.includes(first)
    let taken = ''
    for (;;) {
      const start = this.position
      const isOver = isWord ? this.skimWord() : this.skim()
      taken += this.slice(start, this.position)
      if (taken.length > this.maxRecordSize) {
        const { reason } = oversized(
          this.maxRecordSize,
          line,
          '',
          words` (${option('records')} streams a list from inside it)`,
        )
        throw new KeyfoldError('bad-file', reason, { line })
      }
      if (isOver || (this.isLast && isWord)) return taken
      if (this.isLast)
        throw this.fault(`the text ends inside the value that starts on line ${line}`)
      yield
    }
  }

  unexpected(wanted: string, found: string): KeyfoldError {
    return this.fault(
      `expected ${wanted}, found ${found === '' ? 'the end' : JSON.stringify(found)}`,
    )
  }

  /** Past a fault in the structure there is no telling where records begin, so it is no reject. */
  fault(cause: string): KeyfoldError {
    return new KeyfoldError('bad-file', `it is not valid JSON (${cause})`, { line: this.line })
  }

  private peekInChunk(): string {
    for (const { text } = this; this.position < text.length; this.position++) {
      const code = text.charCodeAt(this.position)
      if (code === LF || code === CR) this.countLine(code, this.position)
      else if (code >= 0x80) return this.slice(this.position, this.position + 4)[0]!
      else if (code !== 32 && code !== 9) return text[this.position]!
    }
    return ''
  }

  private slice(start: number, end: number): string {
    const slice = this.text.slice(start, end)
    return this.isRaw ? decode(slice) : slice
  }

  private skimWord(): boolean {
    const { text } = this
    while (this.position < text.length && !' \t\r\n,:[]{}"'.includes(text[this.position]!))
      this.position++
    return this.position < text.length
  }

  private skim(): boolean {
    const { text } = this
    let { position, depth, isInString, isEscaped } = this
    let isOver = false
    while (position < text.length && !isOver) {
      const code = text.charCodeAt(position++)
      if (isInString) {
        if (code > BACKSLASH && !isEscaped) continue
        if (code === LF || code === CR) throw this.fault('a string is not closed on its line')
        isInString = isEscaped || code !== QUOTE
        isEscaped = !isEscaped && code === BACKSLASH
      } else if (code === QUOTE) isInString = true
      else if (code === 91 || code === 123) depth++
      else if (code === 93 || code === 125) depth--
      else if (code === LF || code === CR) this.countLine(code, position - 1)
      isOver = depth === 0 && !isInString
    }
    this.position = position
    this.depth = depth
    this.isInString = isInString
    this.isEscaped = isEscaped
    return isOver
  }

  private countLine(code: number, position: number): void {
    const before = position === 0 ? this.previous : this.text.charCodeAt(position - 1)
    if (code === CR || before !== CR) this.line++
  }
}

function decode(raw: string): string {
  return /[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw
}
