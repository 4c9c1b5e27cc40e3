import { UNDECODABLE, WHOLE_RECORDS, type ParserSettings } from '../parser.js'
import { declaredDecimals } from './parse-json.js'
import { OPEN_OBJECT, readObject } from './read-object.js'
import { Scanner } from './scanner.js'
import { Place } from './shape.js'

/** Each level is a call, so deeper records are left to the full parser. */
const DEEPEST = 32

/** It keeps a copy of the chunk, which a huge one is not worth. */
const LONGEST_CHUNK = 4 * 1024 * 1024

/** After so many misses in a row, it passes over as many records before it tries again. */
const MOST_MISSES = 16
const PAUSE = 500

/**
 * The fast way to read JSON records. It goes through the text once, builds objects by the shapes that
 * earlier ones had, and only checks the fields that are not needed. What it does not take, valid or
 * not, goes to the full parser. For flat records, `JSON.parse` alone takes about twice as long, and
 * nearly four times where few fields are needed.
 */
export class ShapeReader {
  private readonly scanner = new Scanner()
  private top: Place | undefined
  private readonly settings: ParserSettings
  private chunk = ''
  private isReady: boolean | undefined
  private recordsToPass: number
  private misses = 0

  constructor(settings: ParserSettings) {
    this.settings = settings
    // Only the full parser makes decimals.
    this.recordsToPass = declaredDecimals(settings).length > 0 ? Infinity : WHOLE_RECORDS
  }

  /** Where the record that `read` last gave ends. */
  get end(): number {
    return this.scanner.position
  }

  /** How many line feeds that record holds. */
  get lineCount(): number {
    return this.scanner.lineCount
  }

  /** Gives it the text that it is to read from. */
  feed(chunk: string): void {
    this.chunk = chunk
    this.isReady = undefined
  }

  /** The object that starts at this position, or `undefined` if it is left to the full parser. */
  read(start: number): unknown {
    const { scanner, settings } = this
    if (this.recordsToPass > 0) this.recordsToPass--
    else if ((this.isReady ??= this.load()) && this.chunk.charCodeAt(start) === OPEN_OBJECT) {
      scanner.position = start
      scanner.lineCount = 0
      this.top ??= topPlaceFor(settings.needed, this.chunk.slice(start, start + 1000))
      const record = readObject(scanner, this.top, Math.min(DEEPEST, settings.maxDepth) - 1)
      this.misses = record === undefined ? this.misses + 1 : 0
      if (this.misses >= MOST_MISSES) this.recordsToPass = PAUSE
      if (scanner.position - start <= settings.maxRecordSize) return record
    }
    return undefined
  }

  private load(): boolean {
    if (this.chunk.length > LONGEST_CHUNK || this.chunk.includes(UNDECODABLE)) return false
    this.scanner.load(this.chunk)
    return true
  }
}

const MOST_REMEMBERED = 16
const remembered = /* @__PURE__ */ new Map<string, Place>()

/**
 * The files and splits of a job mostly look alike, and to learn and compile their shapes anew for
 * each would take longer than to read a few megabytes. So inputs whose records start with the same
 * names share what is known. That can change their speed, but no record.
 */
function topPlaceFor(needed: ParserSettings['needed'], start: string): Place {
  const key = JSON.stringify([needed, start.match(/"[^"]*":/g)?.slice(0, 4)])
  let top = remembered.get(key)
  if (top === undefined || top.allowance.left === 0) {
    if (remembered.size === MOST_REMEMBERED) remembered.clear()
    top = new Place(needed ?? [[]])
    remembered.set(key, top)
  }
  return top
}
