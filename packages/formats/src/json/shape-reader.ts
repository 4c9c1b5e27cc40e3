import { UNDECODABLE, WHOLE_RECORDS, type ParserSettings } from '../parser.js'
import { detach } from '../slices.js'
import { Scanner } from './scanner.js'
import { Place, type Branch, type Shape } from './shape.js'
import { compileUsualFields } from './usual-fields.js'

const QUOTE = 34
const COMMA = 44
const COLON = 58
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125]

/** The first shape at a place that so many objects have is taken for the usual one. */
const USUAL = 100

/** It calls itself for each level, and leaves deeper records to the full parser. */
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
  private readonly top: Place
  private readonly settings: ParserSettings
  private chunk = ''
  private isReady: boolean | undefined
  private recordsToPass = WHOLE_RECORDS
  private misses = 0

  constructor(settings: ParserSettings) {
    this.settings = settings
    this.top = new Place(settings.needed ?? [[]])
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
      const record = this.readObject(this.top, Math.min(DEEPEST, settings.maxDepth) - 1)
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

  /** Without a place, the value is only checked. `undefined` gives up on the record. */
  private readValue(place: Place | undefined, levelsLeft: number): unknown {
    const code = this.scanner.peek()
    if (code !== OPEN_OBJECT && code !== OPEN_LIST)
      return this.scanner.takeScalar(code, place !== undefined)
    if (levelsLeft === 0) return undefined
    if (code === OPEN_LIST) return this.readList(place?.items, levelsLeft - 1)
    return place ? this.readObject(place, levelsLeft - 1) : this.checkObject(levelsLeft - 1)
  }

  private readObject(place: Place, levelsLeft: number): unknown {
    const { scanner } = this
    scanner.position++
    let shape = place.usualFields === undefined ? place.empty : place.usualFields(levelsLeft)
    if (shape === undefined) return undefined
    while (!scanner.take(CLOSE_OBJECT)) {
      if (shape !== place.empty && !scanner.take(COMMA)) return undefined
      const branch = this.readName(shape)
      const value = branch && this.readValue(branch.place, levelsLeft)
      if (branch === undefined || value === undefined) return undefined
      if (branch.place !== undefined) place.values[shape.valueCount] = value
      shape = branch.shape
    }
    if (place.usualFields === undefined && ++shape.uses === USUAL)
      place.usualFields = compileUsualFields(shape, scanner, this.readValue.bind(this))
    return shape.build()
  }

  private readName(shape: Shape): Branch | undefined {
    const { scanner } = this
    if (scanner.peek() !== QUOTE) return undefined
    const { branches } = shape
    for (let index = 0; index < branches.length; index++) {
      const branch = branches[index]!
      if (branch.literal !== undefined && scanner.takeLiteral(branch.literal)) return branch
    }
    return this.readOtherName(shape)
  }

  /** A name that is new, or is not ASCII. */
  private readOtherName(shape: Shape): Branch | undefined {
    const { scanner } = this
    const start = scanner.position
    const known = shape.branches.find(
      ({ literal, spelling }) => !literal && scanner.text.startsWith(spelling, start),
    )
    if (known !== undefined) {
      scanner.position += known.spelling.length
      return known
    }
    const name = scanner.takeString(true)
    if (typeof name !== 'string' || scanner.text.charCodeAt(scanner.position++) !== COLON)
      return undefined
    return shape.grow(name, detach(scanner.text.slice(start, scanner.position)))
  }

  private readList(items: Place | undefined, levelsLeft: number): unknown {
    const { scanner } = this
    const list: unknown[] = []
    scanner.position++
    if (scanner.take(CLOSE_LIST)) return list
    do {
      const item = this.readValue(items, levelsLeft)
      if (item === undefined) return undefined
      if (items !== undefined) list.push(item)
    } while (scanner.take(COMMA))
    return scanner.take(CLOSE_LIST) ? list : undefined
  }

  private checkObject(levelsLeft: number): null | undefined {
    const { scanner } = this
    scanner.position++
    if (scanner.take(CLOSE_OBJECT)) return null
    do {
      const isNamed = scanner.peek() === QUOTE && scanner.takeString(false) === null
      if (!isNamed || !scanner.take(COLON)) return undefined
      if (this.readValue(undefined, levelsLeft) === undefined) return undefined
    } while (scanner.take(COMMA))
    return scanner.take(CLOSE_OBJECT) ? null : undefined
  }
}
