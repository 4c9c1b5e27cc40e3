import { formatPath, KeyfoldError, type Segment } from '@keyfold/core'
import { describe, locate, option, suggest, words } from '@keyfold/core/internal'
import {
  emptyBatch,
  UNDECODABLE,
  undecodableLine,
  type Batch,
  type Parser,
  type ParserSettings,
} from '../parser.js'
import { Cursor, type RecordText, type Resumable } from './cursor.js'
import { recordParser, tooDeep } from './parse-json.js'
import { ShapeReader } from './shape-reader.js'

const MOST_NAMES_OFFERED = 20

/** `format` is the one that was asked for, if any. */
type Settings = ParserSettings & { readonly format?: string }

/** A batch that is still being filled, with the text of each record. */
interface OpenBatch extends Batch {
  readonly sources: RecordText[]
}

/**
 * Streams the items of the list at a path in a JSON document, or in each of several. Only one item
 * is in memory at a time. The rest of the document is checked, and dropped.
 */
export class JsonParser implements Parser {
  private readonly cursor: Cursor
  private readonly reading: Resumable<void>
  private readonly shapes: ShapeReader
  private readonly parseRecord: (text: string) => unknown
  private readonly batches: OpenBatch[]
  private isFound = false
  /** The names met where the path's next one was looked for. */
  private readonly namesAt: Set<string>[] = []
  private readonly path: readonly Segment[] | undefined
  private readonly settings: Settings

  /** Without a path, it only checks the text. */
  constructor(path: readonly Segment[] | undefined, settings: Settings, firstLine = 1) {
    this.path = path
    this.settings = settings
    this.shapes = new ShapeReader(settings)
    this.parseRecord = recordParser(settings)
    this.batches = [this.openBatch()]
    this.cursor = new Cursor(settings.maxRecordSize, firstLine)
    this.reading = this.readDocuments()
  }

  get line(): number {
    return this.cursor.line
  }

  parse(text: string, isLast: boolean): Iterable<Batch> {
    const bytes = this.path && this.shapes.encode(text)
    return this.readChunk(bytes ?? text, isLast)
  }

  parseLines(bytes: Buffer): Iterable<Batch> {
    return this.readChunk(this.shapes.accepts(bytes.length) ? bytes : bytes.toString(), false)
  }

  private *readChunk(chunk: Buffer | string, isLast: boolean): Generator<Batch> {
    const isRaw = typeof chunk !== 'string'
    if (isRaw) this.shapes.load(chunk)
    this.cursor.feed(isRaw ? chunk.toString('latin1') : chunk, isRaw, isLast)
    try {
      this.reading.next()
    } finally {
      // The records before a fault are delivered first.
      yield* this.batches.splice(0, Infinity, this.openBatch())
    }
  }

  private *readDocuments(): Resumable<void> {
    let isEmpty = true
    for (let first; (first = yield* this.cursor.peek()) !== '';) {
      if (!isEmpty && first === '[' && this.path?.length === 0) this.warnOfLists()
      isEmpty = false
      yield* this.readValue(0, this.path !== undefined)
    }
    if (this.path !== undefined && !isEmpty && !this.isFound) throw this.notFound(this.path)
  }

  private *readValue(depth: number, isOnPath: boolean): Resumable<void> {
    const { cursor } = this
    const first = yield* cursor.peek()
    const isTarget = isOnPath && depth === this.path?.length
    this.isFound ||= isTarget
    if (isTarget && first !== '[') return yield* this.readRecord()
    if (first !== '[' && first !== '{') return void (yield* this.readScalar())
    if (depth >= this.settings.maxDepth)
      throw new KeyfoldError('bad-file', tooDeep(this.settings.maxDepth), {
        line: this.line,
      })

    const close = (yield* cursor.expect(first)) === '[' ? ']' : '}'
    if ((yield* cursor.peek()) === close) return void (yield* cursor.expect(close))
    let index = 0
    do {
      if (isTarget) {
        cursor.takeKnown(this.shapes, this.add)
        yield* this.readRecord()
      } else {
        const key = close === ']' ? index++ : yield* this.readName()
        yield* this.readValue(depth + 1, isOnPath && this.follows(depth, key))
      }
    } while ((yield* cursor.expect(`,${close}`)) === ',')
  }

  private follows(depth: number, key: string | number): boolean {
    const names = (this.namesAt[depth] ??= new Set())
    if (typeof key === 'string' && names.size < MOST_NAMES_OFFERED) names.add(key)
    const segment = this.path![depth]
    return typeof segment === 'object' || segment === key
  }

  private *readName(): Resumable<string> {
    const first = yield* this.cursor.peek()
    if (first !== '"') throw this.cursor.unexpected('a name in double quotes', first)
    const name = yield* this.readScalar()
    yield* this.cursor.expect(':')
    return name as string
  }

  private *readScalar(): Resumable<unknown> {
    const text = yield* this.cursor.take()
    try {
      return JSON.parse(text) as unknown
    } catch {
      throw this.cursor.fault(`${describe(text)} is no JSON value`)
    }
  }

  private *readRecord(): Resumable<void> {
    yield* this.cursor.peek()
    const { line } = this
    const text = yield* this.cursor.take()
    try {
      if (text.includes(UNDECODABLE)) throw undecodableLine(line, text)
      this.add(this.parseRecord(text), line, () => text)
    } catch (error) {
      const bad = text.includes(UNDECODABLE)
        ? (error as KeyfoldError)
        : locate(error, { line: this.lineOfFault(text, line), record: text })
      this.batches.splice(-1, 1, { ...this.batches.at(-1)!, bad }, this.openBatch())
    }
  }

  private readonly add = (record: unknown, line: number, text: RecordText): void => {
    const batch = this.batches.at(-1)!
    batch.records.push(record)
    batch.lines.push(line)
    if (batch.whole !== undefined) batch.sources.push(text)
  }

  private openBatch(): OpenBatch {
    const { needed } = this.settings
    const sources: RecordText[] = []
    const whole = (index: number): unknown => this.parseRecord(sources[index]!())
    return { ...emptyBatch(), sources, whole: needed && whole }
  }

  /** Lists one after another may be pages of records, or a record on each line. */
  private warnOfLists(): void {
    if (this.settings.format !== undefined) return
    const [asLines, asItems] = [option('format', 'ndjson'), option('format', 'json')]
    const text = words`there are several JSON values, and each item of a list was taken for a record; give ${asLines} if each line is one record, or ${asItems} if this is right`
    this.settings.warn({ code: 'several-lists', text, line: this.line })
  }

  /** `JSON.parse` does not say on which line of a record it failed. Reading it token by token does. */
  private lineOfFault(text: string, firstLine: number): number {
    try {
      Array.from(new JsonParser(undefined, this.settings, firstLine).parse(text, true))
      return firstLine
    } catch (error) {
      return (error as KeyfoldError).line ?? firstLine
    }
  }

  private notFound(path: readonly Segment[]): KeyfoldError {
    const wanted = path[this.namesAt.length - 1]
    const hint = typeof wanted === 'string' ? suggest(wanted, [...this.namesAt.at(-1)!]) : ''
    return new KeyfoldError(
      'bad-file',
      words`${option('records')} found nothing at ${formatPath(path)}${hint}`,
    )
  }
}
