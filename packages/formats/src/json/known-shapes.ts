import { WHOLE_RECORDS, type ParserSettings } from '../parser.js'
import { learnShape, type Shape } from './shape.js'

const MOST_SHAPES = 4
const MOST_ATTEMPTS = 16

/** How many records may miss all shapes before another is learnt. */
const MISSES_PER_ATTEMPT = 64

/** A longer record is not worth a shape. */
const LONGEST_LEARNT = 16 * 1024

/** A longer text could exhaust the stack of the regular expression engine. */
const LONGEST_MATCHED = 1024 * 1024

/**
 * The fast way to read JSON records: by the shapes that earlier ones had. It takes about half the time
 * of the full parser for whole records, and a fifth where a step needs few fields.
 */
export class KnownShapes {
  /** Where the record that `read` last gave ends. */
  end = 0
  private readonly shapes: Shape[] = []
  private missesLeft = WHOLE_RECORDS
  private attemptsLeft = MOST_ATTEMPTS
  private readonly settings: ParserSettings

  constructor(settings: ParserSettings) {
    this.settings = settings
  }

  /** The record at `start`, if it has a known shape. It cannot reach past `limit`, the line's end. */
  read(text: string, start: number, limit: number): unknown {
    if (limit - start > LONGEST_MATCHED) return undefined
    for (const { pattern, extract } of this.shapes) {
      pattern.lastIndex = start
      const match = pattern.exec(text)
      if (match === null) continue
      this.end = pattern.lastIndex
      return this.end - start > this.settings.maxRecordSize ? undefined : extract(match)
    }
    return undefined
  }

  /** Tells it of a record that the full parser had to read. */
  missed(json: string, record: unknown): void {
    if (--this.missesLeft > 0 || this.attemptsLeft === 0 || this.shapes.length === MOST_SHAPES)
      return
    this.missesLeft = MISSES_PER_ATTEMPT
    this.attemptsLeft--
    if (json.length > LONGEST_LEARNT || this.read(json, 0, json.length) !== undefined) return
    const shape = learnShape(json, record, this.settings.needed ?? [[]])
    if (shape !== undefined) this.shapes.push(shape)
  }
}
