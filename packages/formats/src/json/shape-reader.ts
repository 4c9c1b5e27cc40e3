import { encodeUtf8 } from '../bytes/utf8.js'
import { WHOLE_RECORDS, type ParserSettings } from '../parser.js'
import { needOf, type Need } from './need.js'
import { declaredDecimals } from './parse-json.js'
import { Place } from './place.js'
import { readObject } from './read-object.js'
import { Scanner } from './scanner.js'

export const OPEN_OBJECT = 123

/** Each level is a call, so deeper records are left to the full parser. */
const DEEPEST = 32

/** It keeps a copy of the chunk, which a huge one is not worth. */
const LONGEST_CHUNK = 4 * 1024 * 1024

/** After so many misses in a row, it passes over as many records before it tries again. */
const MOST_MISSES = 16
const PAUSE = 500

/**
 * The fast way to read JSON records. It goes through their UTF-8 once, builds objects by the shapes
 * that earlier ones had, and only checks the fields that are not needed. What it does not take, valid
 * or not, goes to the full parser.
 */
export class ShapeReader {
  private readonly scanner = new Scanner()
  private top: Place | undefined
  private readonly settings: ParserSettings
  private readonly levels: number
  private readonly hasDecimals: boolean
  private recordsToPass = WHOLE_RECORDS
  private misses = 0

  constructor(settings: ParserSettings) {
    this.settings = settings
    this.levels = Math.min(DEEPEST, settings.maxDepth)
    this.hasDecimals = declaredDecimals(settings).length > 0
  }

  /** Where the record that `read` last gave ends. */
  get end(): number {
    return this.scanner.position
  }

  /** How many line feeds that record holds. */
  get lineCount(): number {
    return this.scanner.lineCount
  }

  /** Whether it reads from a chunk of this length. Only the full parser makes decimals. */
  accepts(length: number): boolean {
    return length <= LONGEST_CHUNK && !this.hasDecimals
  }

  /** The UTF-8 of a text, unless that has to go to the full parser. */
  encode(text: string): Buffer | undefined {
    return this.accepts(text.length) ? encodeUtf8(text) : undefined
  }

  /** Gives it the valid UTF-8 that it is to read from. It gives back a copy, which lasts until the next call. */
  load(bytes: Buffer): Buffer {
    this.scanner.load(bytes)
    return this.scanner.bytes
  }

  /** The object that starts at this byte, or `undefined` if it is left to the full parser. */
  read(start: number): unknown {
    const { scanner, settings } = this
    if (this.recordsToPass > 0) this.recordsToPass--
    else if (scanner.bytes[start] === OPEN_OBJECT) {
      scanner.position = start
      scanner.lineCount = 0
      this.top ??= topPlaceFor(needOf(settings), scanner.raw(start, start + 1000))
      const record = readObject(scanner, this.top, this.levels - 1)
      this.misses = record === undefined ? this.misses + 1 : 0
      if (this.misses >= MOST_MISSES) this.recordsToPass = PAUSE
      // No text has more characters than bytes.
      if (scanner.position - start <= settings.maxRecordSize) return record
    }
    return undefined
  }
}

const MOST_REMEMBERED = 16
const remembered = /* @__PURE__ */ new Map<string, Place>()

/**
 * The files and splits of a job mostly look alike, and to learn and compile their shapes anew for
 * each would take longer than to read a few megabytes. So inputs whose records start with the same
 * names share what is known. That can change their speed, but no record.
 */
function topPlaceFor(need: Need, start: string): Place {
  const key = JSON.stringify([need, start.match(/"[^"]*":/g)?.slice(0, 4)])
  let top = remembered.get(key)
  if (top === undefined || top.allowance.isSpent) {
    if (remembered.size === MOST_REMEMBERED) remembered.clear()
    top = new Place(need)
    remembered.set(key, top)
  }
  return top
}
