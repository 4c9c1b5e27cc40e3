import { describe, isMissing, isScalar, option, words, type Warn } from '@keyfold/core/internal'
import { plainSpelling, type ReadSettings } from '@keyfold/formats/internal'
import { exactNumber } from '@keyfold/formats/plugin'
import type { Source } from '../cells/table.js'
import type { JoinSide } from './join-side.js'
import { SpellingLog } from './spelling-log.js'

/** Decimals that another spelling could stand for. `007` is a code, and stands for nothing else. */
const DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/

const LEADING_ZEROS = /^0+(?=\d+$)/

/**
 * One part of a join's key, as text. A column of CSV is numbers in one file and text in another by
 * chance, so cells match by their spelling. Only against real numbers, which have none, do they
 * match by value. The file that may hold such numbers is read first.
 */
export class KeyTexts {
  private readonly sources: readonly (Source | undefined)[]
  /** The column to name in advice. */
  private readonly column: string | undefined
  private readonly isByValue: boolean
  private readonly isDeclared: { readonly number: boolean; readonly text: boolean }
  private readonly log = new SpellingLog()
  private hasRealNumbers = false

  constructor(sides: readonly [JoinSide, JoinSide], part: number, { types }: ReadSettings) {
    this.sources = sides.map(({ keySources }) => keySources[part])
    const cells = sides.map(({ keyCells }) => keyCells[part]!)
    const columns = cells.flat().map(({ column }) => column)
    const declares = (wanted: string): boolean =>
      types.some(([name, type]) => type === wanted && columns.includes(name))
    const isMadeOf = (isText: boolean): boolean =>
      cells.some(
        (each) => each.length > 0 && each.every(({ type }) => (type === 'text') === isText),
      )
    // A key that is computed from numbers has no spelling for the other file's text to match.
    const lostSpelling =
      this.sources.every((source) => !source) && isMadeOf(true) && isMadeOf(false)
    this.column = columns.at(-1)
    this.isDeclared = { number: declares('number'), text: declares('text') }
    this.isByValue = this.isDeclared.number || lostSpelling
  }

  /** `spelling` is that of a number which is not written the usual way. An empty key matches nothing. */
  textOf(file: 0 | 1, value: unknown, spelling: string | undefined): unknown {
    if (isMissing(value) || value === '') return null
    if (!isScalar(value)) return value instanceof Date ? value.toJSON() : value
    const isCell = this.sources[file] !== undefined
    const isText = typeof value === 'string'
    if (file === 0 && !isCell && !isText && typeof value !== 'boolean') this.hasRealNumbers = true
    const own = spelling ?? String(value)
    const text = isCell || isText ? this.asOtherFileReads(file, own) : own
    const isNumber = !isText && text === own
    const number = isNumber ? String(value) : DECIMAL.test(text) ? String(exactNumber(text)) : text
    if (this.isByValue) return this.isDeclared.number ? number.replace(LEADING_ZEROS, '') : number
    const goesByValue = isCell && this.hasRealNumbers && !this.log.firstMayHave(number, text)
    const key = goesByValue ? number : text
    this.log.add(file, number, key)
    return key
  }

  warnOfSpellings(warn: Warn): void {
    const { column } = this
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
    const [own = 'text', other = 'text'] = [this.sources[file]?.type, this.sources[1 - file]?.type]
    if (other === 'text') return cell
    const follows = own === 'text' || (own.isPointInDoubt && other.spelling === ',')
    return follows ? (plainSpelling(cell, other.spelling) ?? cell) : cell
  }
}
