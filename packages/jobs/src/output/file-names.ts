import { createHash } from 'node:crypto'
import { KeyfoldError } from '@keyfold/core'
import { isMissing } from '@keyfold/core/internal'
import { cellText } from '@keyfold/formats/internal'

/** The bytes that the keys in one name may take together, of the 255 that a name can have. */
const ROOM_FOR_KEYS = 180

/** What a file system or a careless script would act on, and `%` and `~`, which are our own marks. */
const UNSAFE = /[^\p{L}\p{M}\p{N} _.,+=@-]|^[ .-]|[ .]$/gu

/** Windows takes these for devices, with any extension. */
const DEVICE = /^(?:con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(?:\.|$)/i

/** Gives each key a file name from a pattern such as `out/{KEY}.csv`, and never two keys the same. */
export class FileNames {
  /** The pattern's text, and in place of each `{…}`, the parts of the key that it stands for. */
  private readonly pieces: readonly (string | readonly number[])[]
  private readonly room: number
  /** How many keys have wanted each name, as a system that ignores case would see it. */
  private readonly taken = new Map<string, number>()

  constructor(pattern: string, by: readonly string[]) {
    const all = by.map((_, index) => index)
    this.pieces = pattern.split(/(\{[^{}]*\})/).map((text, index) => {
      if (index % 2 === 0) return text
      const name = text.slice(1, -1)
      if (by.includes(name)) return [by.indexOf(name)]
      if (name.toUpperCase() === 'KEY') return all
      throw new KeyfoldError('bad-option', `-o has ${text}, which is neither {KEY} nor a --by path`)
    })
    const used = this.pieces.filter((piece) => typeof piece !== 'string').flat()
    if (!all.every((index) => used.includes(index)))
      throw new KeyfoldError(
        'bad-option',
        "-o needs {KEY} in its name, or each --by path in braces: -o 'out/{KEY}.csv'",
      )
    this.room = Math.max(24, Math.floor(ROOM_FOR_KEYS / used.length))
  }

  /** The name for a new key. `isNumbered` says that another key wanted it first. */
  claim(key: readonly unknown[]): { readonly name: string; readonly isNumbered: boolean } {
    const texts = this.pieces.map((piece) =>
      typeof piece === 'string' ? piece : piece.map((index) => this.spell(key[index])).join('_'),
    )
    const folded = texts.join('').normalize('NFKD').toLowerCase().toUpperCase().normalize('NFKD')
    const count = (this.taken.get(folded) ?? 0) + 1
    this.taken.set(folded, count)
    // The pieces end with text, so the last key is the one before.
    if (count > 1) texts[texts.length - 2] += `~${count}`
    return { name: texts.join(''), isNumbered: count > 1 }
  }

  private spell(value: unknown): string {
    const text = isMissing(value) ? 'null' : cellText(value)
    if (text === '') return '(empty)'
    const isNegative = /^-\d+(?:[.,]\d+)?$/.test(text)
    let safe = isNegative ? text : text.replace(UNSAFE, escaped)
    if (DEVICE.test(safe)) safe = escaped(safe[0]!) + safe.slice(1)
    if (Buffer.byteLength(safe) <= this.room) return safe
    const hash = createHash('sha256').update(text).digest('hex').slice(0, 8)
    const start = Buffer.from(safe).toString('utf8', 0, this.room - 10)
    return `${start.replace(/\ufffd+$/, '')}(${hash})`
  }
}

function escaped(character: string): string {
  return Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&')
}
