/**
 * The bytes of values in a temporary file. Numbers, text, lists and plain records, which are nearly
 * all that is spilled, are written directly, in under half the time of JSON. Any other value is
 * written in the saved form, so it comes back exactly as it would from a snapshot.
 */
import {
  deserialize,
  isPlainObject,
  notedOrder,
  serialize,
  type Fields,
  SHORTEST_SHARED_SLICE,
} from '@keyfold/core/internal'

// The first byte of a value. From SMALL on, it is a whole number itself.
const UNDEFINED = 0
const NULL = 1
const FALSE = 2
const TRUE = 3
const INTEGER = 4
const FLOAT = 5
const LATIN1 = 6
const UTF16 = 7
const LIST = 8
const NEW_RECORD = 9
const LIKE_RECORD = 10
const SAVED = 11
const SMALL = 12

/** A count of this or more takes five bytes, and a smaller one takes one. */
const LONG_COUNT = 255

/** Longer text is copied by Node, whose call costs as much as a loop over this many characters. */
const SHORT_TEXT = 32

/** Deeper values are left to the saved form, which refuses cycles. */
const DEEPEST = 16

/** How many lists of field names are remembered, so that a like record need not repeat them. */
const MOST_SHAPES = 16

const FIRST_SIZE = 4096

export class ValueWriter {
  length = 0
  private bytes = Buffer.allocUnsafeSlow(FIRST_SIZE)
  private view = new DataView(this.bytes.buffer)
  private shapes: string[][] = []

  /** What has been written. It is good until the next write. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.length)
    this.length = 0
    this.shapes = []
    if (this.bytes.length > 32 * FIRST_SIZE) this.resize(FIRST_SIZE)
    return written
  }

  /** Four bytes, which {@link setWord} can fill in later. */
  word(value: number): void {
    this.reserve(4)
    this.setWord(this.length, value)
    this.length += 4
  }

  setWord(at: number, value: number): void {
    this.view.setUint32(at, value, true)
  }

  value(value: unknown, depth = 0): void {
    this.reserve(9)
    if (typeof value === 'number') this.number(value)
    else if (typeof value === 'string') this.text(value)
    else if (value === undefined) this.byte(UNDEFINED)
    else if (value === null) this.byte(NULL)
    else if (typeof value === 'boolean') this.byte(value ? TRUE : FALSE)
    else if (depth < DEEPEST && Array.isArray(value)) {
      this.head(LIST, value.length)
      for (let index = 0; index < value.length; index++) this.value(value[index], depth + 1)
    } else if (!(depth < DEEPEST && isPlainObject(value) && this.record(value, depth + 1))) {
      this.byte(SAVED)
      this.text(serialize(value))
    }
  }

  private number(value: number): void {
    if ((value | 0) !== value || Object.is(value, -0)) {
      this.byte(FLOAT)
      this.view.setFloat64(this.length, value, true)
      this.length += 8
    } else if (value >= 0 && value + SMALL < 256) this.byte(value + SMALL)
    else {
      this.byte(INTEGER)
      this.word(value)
    }
  }

  private text(text: string): void {
    this.reserve(6 + text.length)
    const start = this.length
    this.head(LATIN1, text.length)
    if (this.copyIfLatin1(text)) return
    this.bytes[start] = UTF16
    this.reserve(2 * text.length)
    this.length += this.bytes.write(text, this.length, 'utf16le')
  }

  private copyIfLatin1(text: string): boolean {
    const { bytes, length } = this
    if (text.length > SHORT_TEXT) {
      if (/[\u0100-\uffff]/.test(text)) return false
      bytes.write(text, length, 'latin1')
    } else {
      for (let index = 0; index < text.length; index++) {
        const code = text.charCodeAt(index)
        if (code > 0xff) return false
        bytes[length + index] = code
      }
    }
    this.length += text.length
    return true
  }

  /** Returns false, having written nothing, for a record that assignments could not build again. */
  private record(record: Fields, depth: number): boolean {
    if (notedOrder(record) !== undefined) return false
    const names = Object.keys(record)
    const shape = this.shapes.findIndex((known) => isSameList(known, names))
    if (shape !== -1) this.head(LIKE_RECORD, shape)
    else {
      if (names.some((name) => name in Object.prototype)) return false
      if (this.shapes.length < MOST_SHAPES) this.shapes.push(names)
      this.byte(NEW_RECORD)
      this.value(names)
    }
    for (const name of names) this.value(record[name], depth)
    return true
  }

  private head(kind: number, count: number): void {
    this.byte(kind)
    this.byte(Math.min(count, LONG_COUNT))
    if (count >= LONG_COUNT) this.word(count)
  }

  private byte(value: number): void {
    this.bytes[this.length++] = value
  }

  private reserve(count: number): void {
    const needed = this.length + count
    if (needed > this.bytes.length) this.resize(Math.max(needed + 64, 2 * this.bytes.length))
  }

  private resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size)
    this.bytes.copy(bytes, 0, 0, this.length)
    this.bytes = bytes
    this.view = new DataView(bytes.buffer)
  }
}

function isSameList(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false
  return true
}

/** Reads values back, from the first that a writer wrote after `take`. */
export class ValueReader {
  position = 0
  private readonly bytes: Buffer
  private readonly view: DataView
  /** The bytes as text, from which short texts are cut faster than Node decodes them. */
  private readonly latin1: string
  private readonly shapes: string[][] = []

  constructor(bytes: Buffer) {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.latin1 = bytes.toString('latin1', 0, 16 * FIRST_SIZE)
  }

  value(): unknown {
    const kind = this.bytes[this.position++]!
    switch (kind) {
      case UNDEFINED:
        return undefined
      case NULL:
        return null
      case FALSE:
      case TRUE:
        return kind === TRUE
      case INTEGER:
        return this.view.getInt32(this.skip(4), true)
      case FLOAT:
        return this.view.getFloat64(this.skip(8), true)
      case LATIN1:
        return this.text(this.count())
      case UTF16:
        return this.bytes.toString('utf16le', this.skip(2 * this.count()), this.position)
      case LIST:
        return this.list(this.count())
      case NEW_RECORD:
        return this.record(this.newShape())
      case LIKE_RECORD:
        return this.record(this.shapes[this.count()]!)
      case SAVED:
        return deserialize(this.value() as string)
      default:
        return kind - SMALL
    }
  }

  /** Moves on by this many bytes, and returns where they start. */
  skip(count: number): number {
    this.position += count
    return this.position - count
  }

  private count(): number {
    const count = this.bytes[this.position++]!
    return count < LONG_COUNT ? count : this.view.getUint32(this.skip(4), true)
  }

  private text(length: number): string {
    const start = this.skip(length)
    return length < SHORTEST_SHARED_SLICE && this.position <= this.latin1.length
      ? this.latin1.slice(start, this.position)
      : this.bytes.toString('latin1', start, this.position)
  }

  private list(length: number): unknown[] {
    const list = new Array<unknown>(length)
    for (let index = 0; index < length; index++) list[index] = this.value()
    return list
  }

  private newShape(): string[] {
    const names = this.value() as string[]
    if (this.shapes.length < MOST_SHAPES) this.shapes.push(names)
    return names
  }

  private record(names: readonly string[]): Fields {
    const record: Fields = {}
    for (const name of names) record[name] = this.value()
    return record
  }
}
