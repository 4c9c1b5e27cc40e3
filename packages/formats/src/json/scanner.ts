import { isPrintOf, LARGE_NUMBER, narrowBigint } from '@keyfold/core/internal'
import { detach } from '../slices.js'

// Characters stand here as their codes, since a bundler turns named constants into variables, which
// costs these loops a fifth: 34 is ", 92 is \, 45 is -, 46 is the point, and 48 to 57 are digits.

const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y
const EXPONENT = /[eE][+-]?\d+/y

/** With at most 15 digits, they and these are exact, so that one division rounds correctly. */
const POWERS_OF_TEN = /* @__PURE__ */ Array.from({ length: 16 }, (_, power) => Number(`1e${power}`))

/** Text to expect, as bytes in fours. It is ASCII, and at least four characters long. */
export interface Literal {
  readonly length: number
  /** The last one ends where the text does, and so may overlap the one before it. */
  readonly words: Int32Array
}

export function literalOf(text: string): Literal {
  const bytes = Buffer.from(text, 'latin1')
  const words = Int32Array.from({ length: Math.ceil(text.length / 4) }, (_, index) =>
    bytes.readInt32LE(Math.min(4 * index, text.length - 4)),
  )
  return { length: text.length, words }
}

const [TRUE, FALSE, NULL] = /* @__PURE__ */ ['true', 'false', 'null'].map(literalOf)

/**
 * Takes JSON's tokens from a chunk of text, and checks them as `JSON.parse` would. Where it gives
 * `undefined` or `false`, the text is wrong or unusual, and it is for the full parser to say which.
 */
export class Scanner {
  position = 0
  /** How many line feeds it has passed. */
  lineCount = 0
  text = ''
  /** A byte for each character, and then a zero. They are read in half the time of a string. */
  bytes = Buffer.alloc(0)
  view = new DataView(this.bytes.buffer)

  load(text: string): void {
    if (this.bytes.length < text.length + 8) {
      this.bytes = Buffer.alloc(2 * text.length + 8)
      this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset)
    }
    const { bytes } = this
    // Latin-1 would keep only the low byte of other characters, which may be that of a quote.
    if (!/[^\0-\xff]/.test(text)) bytes.write(text, 'latin1')
    else for (let at = 0; at < text.length; at++) bytes[at] = Math.min(text.charCodeAt(at), 255)
    bytes[text.length] = 0
    this.text = text
  }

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

  /** Takes the value that starts with `code`. Unless it `isWanted`, only checks it, and gives `null`. */
  takeScalar(code: number, isWanted: boolean): unknown {
    if (code === 34) return this.takeString(isWanted)
    if (code <= 57) return this.takeNumber(isWanted)
    if (this.takeLiteral(TRUE!)) return true
    if (this.takeLiteral(FALSE!)) return false
    return this.takeLiteral(NULL!) ? null : undefined
  }

  takeString(isWanted: boolean): string | null | undefined {
    const { bytes, text } = this
    const start = this.position + 1
    let end = start
    let hasEscapes = false
    for (let code = bytes[end]!; code !== 34; code = bytes[++end]!) {
      if (code < 32) return undefined
      if (code !== 92) continue
      ESCAPE.lastIndex = end++
      if (!ESCAPE.test(text)) return undefined
      hasEscapes = true
    }
    this.position = end + 1
    if (!isWanted) return null
    if (hasEscapes) return JSON.parse(text.slice(start - 1, end + 1)) as string
    return detach(text.slice(start, end))
  }

  takeNumber(isWanted: boolean): number | bigint | null | undefined {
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
    const hasExponent = code === 69 || code === 101
    if (!isWanted && !hasExponent && end - first < 100) return null
    if (hasExponent || end - first > 15)
      return this.takeLongNumber(start, !hasExponent && end === point)
    const value = end === point ? digits : digits / POWERS_OF_TEN[end - point - 1]!
    return first > start ? -value : value
  }

  private takeLongNumber(start: number, isWhole: boolean): number | bigint | undefined {
    const { text } = this
    if (isWhole) return narrowBigint(BigInt(text.slice(start, this.position)))
    const digits = text.slice(start, this.position)
    EXPONENT.lastIndex = this.position
    const hasExponent = (this.bytes[this.position]! | 32) === 101 && EXPONENT.test(text)
    if (hasExponent) this.position = EXPONENT.lastIndex
    const value = Number(hasExponent ? text.slice(start, this.position) : digits)
    // The full parser keeps all the digits of such an amount.
    if (Math.abs(value) >= LARGE_NUMBER && !isPrintOf(digits, value)) return undefined
    const isInRange = Number.isFinite(value) && (value !== 0 || !/[1-9]/.test(digits))
    return isInRange ? value : undefined
  }
}
