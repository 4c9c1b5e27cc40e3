import { literal } from '@keyfold/core/internal'

/** Longer text is copied faster by the runtime than by a loop. */
const LONGEST_LOOPED = 64

const ZERO = 0x30
const MINUS = 0x2d
const POINT = 0x2e

/** The most characters that a number has in JavaScript's spelling. */
const LONGEST_NUMBER = 25

/** For each number below 1,000: its three digits as bytes, and in the top byte how many it needs. */
const TRIPLES = /* @__PURE__ */ Int32Array.from({ length: 1000 }, (_, number) => {
  const digits = String(number)
  return Buffer.from(digits.padStart(3, '0')).readIntLE(0, 3) | (digits.length << 24)
})

// V8 has many kinds of string. Code that has met more than four looks up `length` and `charCodeAt`
// anew each time, which took a quarter of a whole conversion. These two forms need no lookup.

export function lengthOf(text: string): number {
  return ('' + text).length
}

export function codeAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index)
}

/**
 * Gathers UTF-8 in a buffer that grows. Writing cells straight into bytes makes no string for each
 * number, cell and line, which is most of the time that joining text takes.
 */
export class ByteWriter {
  length = 0
  private bytes = Buffer.allocUnsafeSlow(1024)
  /** Of the buffer that `reserve` gave last. */
  view = new DataView(this.bytes.buffer)

  /** Makes room for this many more bytes, and gives the buffer to put them in. */
  reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) this.grow(this.length + count)
    return this.bytes
  }

  byte(code: number): void {
    this.reserve(1)[this.length++] = code
  }

  copy(source: Uint8Array, start: number, end: number): void {
    const bytes = this.reserve(end - start)
    let at = this.length
    for (let index = start; index < end; index++) bytes[at++] = source[index]!
    this.length = at
  }

  /** Copies eight bytes at a time, so the source must have that many more after `end`. */
  copyWords(source: DataView, start: number, end: number): void {
    this.reserve(end - start + 8)
    const { view, length } = this
    let from = start
    let to = length
    do {
      view.setInt32(to, source.getInt32(from, true), true)
      view.setInt32(to + 4, source.getInt32(from + 4, true), true)
      to += 8
      from += 8
    } while (from < end)
    this.length = length + end - start
  }

  text(text: string): void {
    const room = text.length < 4096 ? 3 * text.length : Buffer.byteLength(text)
    this.length += this.reserve(room).write(text, this.length)
  }

  /** Writes short text that has no special character. Otherwise it writes nothing, and says so. */
  plainText(text: string, isSpecial: Uint8Array): boolean {
    const start = this.length
    if (this.shortText(text, isSpecial) === false) return true
    this.length = start
    return false
  }

  /**
   * Writes text, and says whether it has a special character. If it is long, or has surrogates, it
   * writes nothing and gives `undefined`.
   */
  shortText(text: string, isSpecial: Uint8Array): boolean | undefined {
    const length = lengthOf(text)
    if (length > LONGEST_LOOPED) return undefined
    const bytes = this.reserve(3 * length)
    const { view } = this
    let at = this.length
    let special = 0
    let index = 0
    for (; index + 4 <= length; index += 4, at += 4) {
      const first = codeAt(text, index)
      const second = codeAt(text, index + 1)
      const third = codeAt(text, index + 2)
      const fourth = codeAt(text, index + 3)
      if ((first | second | third | fourth) >= 0x80) break
      special |= isSpecial[first]! | isSpecial[second]! | isSpecial[third]! | isSpecial[fourth]!
      view.setInt32(at, first | (second << 8) | (third << 16) | (fourth << 24), true)
    }
    for (; index < length; index++) {
      const code = codeAt(text, index)
      if (code < 0x80) {
        special |= isSpecial[code]!
        bytes[at++] = code
        continue
      }
      if (code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6)
      } else {
        // Half of a surrogate pair, which may lack its other half.
        if (code >= 0xd800 && code < 0xe000) return undefined
        bytes[at++] = 0xe0 | (code >> 12)
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f)
      }
      bytes[at++] = 0x80 | (code & 0x3f)
    }
    this.length = at
    return special !== 0
  }

  /** Puts a quote on both sides of all that was written from `start` on, and doubles those inside. */
  enclose(quote: number, start: number): void {
    const { length } = this
    let shift = 1
    for (let at = start; at < length; at++) if (this.bytes[at] === quote) shift++
    const bytes = this.reserve(shift + 1)
    bytes[length + shift] = quote
    this.length += shift + 1
    for (let at = length - 1; at >= start; at--) {
      const code = bytes[at]!
      bytes[at + shift] = code
      if (code === quote) bytes[at + --shift] = quote
    }
    bytes[start] = quote
  }

  /** Writes a number as `String` spells it, with the character `point` before its decimals. */
  number(value: number, point: number): void {
    const bytes = this.reserve(LONGEST_NUMBER)
    if (value < 0) bytes[this.length++] = MINUS
    const size = Math.abs(value)
    if (size < 1e9) {
      const whole = size | 0
      if (size === whole) return this.digits(whole)
      // At most 15 digits that give the number back are its shortest spelling.
      const millionths = Math.floor(size * 1e6 + 0.5)
      if (millionths / 1e6 === size) {
        this.digits(whole)
        bytes[this.length++] = point
        return this.decimals((millionths - whole * 1e6) | 0)
      }
    }
    this.longNumber(size, point)
  }

  /** What has been written since the last call, in memory of its own, which a thread can hand over. */
  take(): Buffer {
    const taken = Buffer.allocUnsafeSlow(this.length)
    this.bytes.copy(taken, 0, 0, this.length)
    this.length = 0
    return taken
  }

  private grow(size: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(size, 2 * this.bytes.length))
    this.bytes.copy(larger, 0, 0, this.length)
    this.bytes = larger
    this.view = new DataView(larger.buffer)
  }

  /** Writes a whole number below a billion. */
  private digits(value: number): void {
    if (value >= 1000) {
      const thousands = (value / 1000) | 0
      this.digits(thousands)
      return this.threeDigits(value - 1000 * thousands)
    }
    const triple = TRIPLES[value]!
    const count = triple >> 24
    this.view.setInt32(this.length, triple >> (24 - 8 * count), true)
    this.length += count
  }

  private threeDigits(value: number): void {
    this.view.setInt32(this.length, TRIPLES[value]!, true)
    this.length += 3
  }

  /** Writes the digits after the point, of which one at least is not zero. */
  private decimals(millionths: number): void {
    const thousandths = (millionths / 1000) | 0
    this.threeDigits(thousandths)
    if (millionths > 1000 * thousandths) this.threeDigits(millionths - 1000 * thousandths)
    while (this.bytes[this.length - 1] === ZERO) this.length--
  }

  private longNumber(size: number, point: number): void {
    if (size < 1e15 && Number.isInteger(size)) {
      const millions = Math.floor(size / 1e6)
      const rest = (size - millions * 1e6) | 0
      this.digits(millions | 0)
      this.threeDigits((rest / 1000) | 0)
      return this.threeDigits(rest % 1000)
    }
    const text = String(size)
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      this.bytes[this.length++] = code === POINT ? point : code
    }
  }
}

/** The table that `plainText` takes: these characters are special, and so are all control characters. */
export function specialCharacters(characters: string): Uint8Array {
  const isSpecial = new Uint8Array(128).fill(1, 0, 32)
  for (const character of characters) isSpecial[character.charCodeAt(0)] = 1
  return isSpecial
}

/** A statement of generated code that writes a fixed text to the `ByteWriter` named `out`. */
export function sourceToWrite(text: string): string {
  if (text.length > LONGEST_LOOPED) return `out.text(${literal(text)});`
  const codes = [...Buffer.from(text)]
  return `{
    const bytes = out.reserve(${codes.length}), at = out.length;
    ${codes.map((code, index) => `bytes[at + ${index}] = ${code};`).join(' ')}
    out.length = at + ${codes.length};
  }`
}
