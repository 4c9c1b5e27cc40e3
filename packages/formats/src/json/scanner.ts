import { changesAmount, narrowBigint } from '@keyfold/core/internal'
import { ByteChunk } from '../bytes/byte-chunk.js'
import { Interner } from '../bytes/interner.js'
import { POWERS_OF_TEN } from '../csv/types/short-decimal.js'

// Characters stand here as their codes, since a bundler turns named constants into variables, which
// costs these loops a fifth: 34 is ", 92 is \, 45 is -, 46 is the point, and 48 to 57 are digits.

/** For each character after a backslash, how long that escape is, or 0 if there is none. */
const ESCAPE_LENGTHS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, code) =>
  code === 117 ? 6 : '"\\/bfnrt'.includes(String.fromCharCode(code)) ? 2 : 0,
)

/** The tables of more fields than this would fill memory, and miss the processor's caches. */
const MOST_INTERNERS = 12

/** Bytes to expect, in fours. There are at least four. */
export interface Literal {
  readonly length: number
  /** The last one ends where the bytes do, and so may overlap the one before it. */
  readonly words: Int32Array
}

/** `raw` has one character for each byte. */
export function literalOf(raw: string): Literal {
  const bytes = Buffer.from(raw, 'latin1')
  const words = Int32Array.from({ length: Math.ceil(raw.length / 4) }, (_, index) =>
    bytes.readInt32LE(Math.min(4 * index, raw.length - 4)),
  )
  return { length: raw.length, words }
}

const [TRUE, FALSE, NULL] = /* @__PURE__ */ ['true', 'false', 'null'].map(literalOf)

/** The position of the next quote, backslash or control character. It tests four bytes at a time. */
export function endOfPlainText(view: DataView, start: number): number {
  for (let at = start; ; at += 4) {
    const word = view.getInt32(at, true)
    // With one bit flipped, a quote lies just above the control characters. A subtraction sets the
    // top bit of the first byte that is too small, and `~word` leaves out the bytes beyond ASCII.
    const found =
      (((word ^ 0x02020202) - 0x21212121) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & ~word & 0x80808080
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3)
  }
}

function isHexDigit(code: number): boolean {
  return (code >= 48 && code <= 57) || ((code | 32) >= 97 && (code | 32) <= 102)
}

/**
 * Takes JSON's tokens from a chunk of UTF-8, and checks them as `JSON.parse` would. Where it gives
 * `undefined` or `false`, the text is wrong or unusual, and it is for the full parser to say which.
 */
export class Scanner extends ByteChunk {
  position = 0
  /** How many line feeds it has passed. */
  lineCount = 0
  private hasEscapes = false
  private readonly interners: (Interner | undefined)[] = []
  private internerCount = 0

  /** The code of the next character that is not white space, without taking it. */
  peek(): number {
    const code = this.bytes[this.position]!
    return code > 32 ? code : this.passSpace()
  }

  private passSpace(): number {
    for (const { bytes } = this; ; this.position++) {
      const code = bytes[this.position]!
      if (code === 10) this.lineCount++
      else if (code !== 32 && code !== 9 && (code !== 13 || bytes[this.position + 1] !== 10))
        return code
    }
  }

  /** Takes the next character if it is this one. */
  take(code: number): boolean {
    if (this.peek() !== code) return false
    this.position++
    return true
  }

  takeLiteral({ length, words }: Literal): boolean {
    const { view, position } = this
    const last = words.length - 1
    for (let index = 0; index < last; index++)
      if (view.getInt32(position + 4 * index, true) !== words[index]) return false
    if (view.getInt32(position + length - 4, true) !== words[last]) return false
    this.position = position + length
    return true
  }

  takeKeyword(): boolean | null | undefined {
    if (this.takeLiteral(NULL!)) return null
    if (this.takeLiteral(TRUE!)) return true
    return this.takeLiteral(FALSE!) ? false : undefined
  }

  /** Checks the string whose opening quote is next, and moves past it. */
  passString(): boolean {
    const { bytes, view } = this
    let at = endOfPlainText(view, this.position + 1)
    this.hasEscapes = bytes[at] === 92
    while (bytes[at] === 92) {
      const end = at + ESCAPE_LENGTHS[bytes[at + 1]!]!
      if (end === at) return false
      for (at += 2; at < end; at++) if (!isHexDigit(bytes[at]!)) return false
      at = endOfPlainText(view, end)
    }
    this.position = at + 1
    return bytes[at] === 34
  }

  /** Strings that are taken with the same `pool` are made only once if they repeat. */
  takeString(pool: number): string | undefined {
    const start = this.position + 1
    if (!this.passString()) return undefined
    return this.pooled(pool, start, this.position - 1)
  }

  /** The same for the bytes between two quotes, which are known to hold nothing but plain text. */
  plainString(pool: number, start: number, end: number): string {
    this.hasEscapes = false
    return this.pooled(pool, start, end)
  }

  private pooled(pool: number, start: number, end: number): string {
    if (end === start) return ''
    const interner = this.interners[pool] ?? this.addInterner(pool)
    return interner === undefined ? this.text(start, end) : interner.text(this, start, end)
  }

  private addInterner(pool: number): Interner | undefined {
    if (this.internerCount === MOST_INTERNERS) return undefined
    this.internerCount++
    return (this.interners[pool] = new Interner())
  }

  /** What is between the quotes of the string that was just passed, with its escapes resolved. */
  override text(start: number, end: number): string {
    if (!this.hasEscapes) return super.text(start, end)
    return JSON.parse(this.bytes.toString('utf8', start - 1, end + 1)) as string
  }

  /** Checks a number, and moves past it. */
  passNumber(): boolean {
    const { bytes, position } = this
    const first = bytes[position] === 45 ? position + 1 : position
    let end = first
    let code = bytes[end]!
    while (code >= 48 && code <= 57) code = bytes[++end]!
    if (end === first || (bytes[first] === 48 && end > first + 1)) return false
    if (code === 46) {
      const point = end
      do code = bytes[++end]!
      while (code >= 48 && code <= 57)
      if (end === point + 1) return false
    }
    if ((code | 32) === 101 || end - first >= 100) return this.takeNumber() !== undefined
    this.position = end
    return true
  }

  takeNumber(): number | bigint | undefined {
    const { bytes } = this
    const start = this.position
    const first = bytes[start] === 45 ? start + 1 : start
    let end = first
    let digits = 0
    let code = bytes[end]!
    for (; code >= 48 && code <= 57; code = bytes[++end]!) digits = digits * 10 + (code - 48)
    if (end === first || (bytes[first] === 48 && end > first + 1)) return undefined
    const point = end
    if (code === 46) {
      for (code = bytes[++end]!; code >= 48 && code <= 57; code = bytes[++end]!)
        digits = digits * 10 + (code - 48)
      if (end === point + 1) return undefined
    }
    this.position = end
    if ((code | 32) === 101) return this.takeExponent(start)
    if (end - first > 15) return longNumber(this.raw(start, end), end === point)
    const value = end === point ? digits : digits / POWERS_OF_TEN[end - point - 1]!
    return first > start ? -value : value
  }

  /** Takes the rest of the number that began at `start`. */
  private takeExponent(start: number): number | undefined {
    const { bytes, position } = this
    let end = position + (bytes[position + 1] === 43 || bytes[position + 1] === 45 ? 2 : 1)
    while (bytes[end]! >= 48 && bytes[end]! <= 57) end++
    this.position = end
    return inRange(Number(this.raw(start, end)), this.raw(start, position))
  }
}

function longNumber(digits: string, isWhole: boolean): number | bigint | undefined {
  if (isWhole) return narrowBigint(BigInt(digits))
  const value = Number(digits)
  // The full parser keeps all the digits of such an amount.
  return changesAmount(digits, value) ? undefined : inRange(value, digits)
}

function inRange(value: number, digits: string): number | undefined {
  return Number.isFinite(value) && (value !== 0 || !/[1-9]/.test(digits)) ? value : undefined
}
