import { describe, isMissing, isScalar, option, words, type Warn } from '@keyfold/core/internal'
import { plainSpelling, type ReadSettings } from '@keyfold/formats/internal'
import { exactNumber } from '@keyfold/formats/plugin'
import type { Source } from '../cells/table.js'
import { SpellingLog } from './spelling-log.js'

/** Decimals that another spelling could stand for. `007` is a code, and stands for nothing else. */
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/

/**
 * One part of a join's key, as text. A column of CSV is numbers in one file and text in another by
 * chance, so cells match by their spelling. Only against real numbers, which have none, do they
 * match by value. The file that may hold such numbers is read first.
 */
export class KeyTexts {
  private readonly isDeclared: { readonly number: boolean; readonly text: boolean }
  private readonly log = new SpellingLog()
  private hasRealNumbers = false

  constructor(
    private readonly sources: readonly [first: Source | undefined, second: Source | undefined],
    { types }: ReadSettings,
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
    if (file === 0 && !isCell && !isText) this.hasRealNumbers = true
    const own = spelling ?? String(value)
    const text = this.asOtherFileReads(file, own)
    const isNumber = !isText && text === own
    const number = isNumber ? String(value) : DECIMAL.test(text) ? String(exactNumber(text)) : text
    if (this.isDeclared.number) return number
    const goesByValue = isCell && this.hasRealNumbers && !this.log.firstMayHave(number, text)
    const key = goesByValue ? number : text
    this.log.add(file, number, key)
    return key
  }

  warnOfSpellings(warn: Warn): void {
    const column = (this.sources[1] ?? this.sources[0])?.column
    const clash = this.isDeclared.text ? undefined : this.log.findClash()
    if (clash === undefined || column === undefined) return
    const [first, second] = clash.texts.map((text) => describe(text))
    const finding = clash.isOneNumber
      ? `the keys ${first} and ${second} are one number in two spellings, and do not match`
      : `the files spell their keys in two ways, such as ${first} and ${second}, and numbers that are spelt differently do not match`
    const text = words`${finding}; ${option('type', { [column]: 'number' })} matches them, and ${option('type', { [column]: 'text' })} confirms that they differ`
    warn({ code: 'join-key-spelling', path: column, text })
  }

  /**
   * A file of numbers reads the cell `1,50` as `1.50`. The same cell must give the same key in a file
   * that holds it as text, or that does not show what its marks mean.
   */
  private asOtherFileReads(file: 0 | 1, cell: string): string {
    const [own, other = 'text'] = [this.sources[file]?.type, this.sources[1 - file]?.type]
    if (other === 'text' || own === undefined) return cell
    const follows = own === 'text' || (own.isPointInDoubt && other.spelling === ',')
    return follows ? (plainSpelling(cell, other.spelling) ?? cell) : cell
  }
}
