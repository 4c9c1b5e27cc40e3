import { describe, isMissing, isScalar, option, words, type Warn } from '@keyfold/core/internal'
import { plainSpelling, type ReadSettings } from '@keyfold/formats/internal'
import { exactNumber } from '@keyfold/formats/plugin'
import type { Source } from '../cells/table.js'

/** Decimals that another spelling could stand for. `007` is a code, and stands for nothing else. */
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/

/** This many numbers of the first file are remembered, and as many again that are spelt oddly. */
const MOST_REMEMBERED = 10_000

/**
 * One part of a join's key, as text. A column of CSV is numbers in one file and text in another by
 * chance, so cells match by their spelling. Only against real numbers, which have none, do they
 * match by value. The file that may hold such numbers is read first.
 */
export class KeyTexts {
  private readonly isDeclared: { readonly number: boolean; readonly text: boolean }
  /** What the first file has held, where its key is no cell. */
  private hasNumbers = false
  private hasOthers = false
  /** For some numbers of the first file: how it spells them. */
  private readonly spellings = new Map<string, string[]>()
  private hasOddSpellings = false

  constructor(
    private readonly sources: readonly [first: Source | undefined, second: Source | undefined],
    { types }: ReadSettings,
    private readonly warn: Warn,
  ) {
    const declares = (wanted: string): boolean =>
      types.some(([name, type]) => type === wanted && sources.some((each) => each?.column === name))
    this.isDeclared = { number: declares('number'), text: declares('text') }
  }

  /** `spelling` is that of a number which is not written the usual way. An empty key matches nothing. */
  textOf(file: 0 | 1, value: unknown, spelling: string | undefined): unknown {
    if (isMissing(value) || value === '') return null
    if (!isScalar(value)) return value instanceof Date ? value.toJSON() : value
    const isCell = this.sources[file] !== undefined
    const isText = typeof value === 'string'
    if (file === 0 && !isCell) {
      if (isText) this.hasOthers = true
      else this.hasNumbers = true
    }
    const text = isText ? this.inOtherSpelling(file, value) : (spelling ?? String(value))
    const byValue = !isText ? String(value) : DECIMAL.test(text) ? String(exactNumber(text)) : text
    if (this.isDeclared.number || (isCell && this.hasNumbers && !this.hasOthers)) return byValue
    if (this.isDeclared.text) return text
    if (file === 0) this.remember(byValue, text)
    else this.check(byValue, text)
    return text
  }

  /** The other file's `1,50` has become `1.50` by being a number. This file's text must follow. */
  private inOtherSpelling(file: 0 | 1, cell: string): string {
    const other = this.sources[1 - file]?.type ?? 'text'
    if (other === 'text' || this.sources[file] === undefined) return cell
    return plainSpelling(cell, other.spelling) ?? cell
  }

  private remember(number: string, text: string): void {
    const { spellings } = this
    this.hasOddSpellings ||= text !== number
    const known = spellings.get(number)
    if (known?.includes(text) === false) known.push(text)
    const room = text === number ? MOST_REMEMBERED : 2 * MOST_REMEMBERED
    if (known === undefined && spellings.size < room) spellings.set(number, [text])
  }

  private check(number: string, text: string): void {
    if (text === number && !this.hasOddSpellings) return
    const known = this.spellings.get(number)
    const column = (this.sources[1] ?? this.sources[0])?.column
    if (known === undefined || known.includes(text) || column === undefined) return
    this.spellings.clear()
    const advice = words`${option('type', { [column]: 'number' })} matches them, and ${option('type', { [column]: 'text' })} confirms that they differ`
    this.warn({
      code: 'key-spelling',
      path: column,
      text: words`the keys ${describe(known[0])} and ${describe(text)} are one number in two spellings, and do not match; ${advice}`,
    })
  }
}
