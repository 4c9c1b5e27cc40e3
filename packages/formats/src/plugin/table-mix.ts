import { describe, option, words, type Wording } from '@keyfold/core/internal'
import { isTotalsLabel } from '../csv/survey/subtotals.js'
import { misfitAdvice, typeOption } from '../csv/types/advice.js'
import { parseAmount } from '../csv/types/amounts.js'
import { filledColumns, isBlank, type TableRow } from './table-row.js'

interface Example {
  readonly text: string
  readonly row: number
}

/** In a column of words, this many are looked at before the column counts as one of text. */
const MOST_WORDS = 2000

/** A leading zero or plus, or more digits than Excel's numbers have, is why a code is kept as text. */
const CODE = /^\s*(?:\+|0\d|\d{16})/

const DATE = /^\s*\d{1,4}([-/.])\d\d?\1\d{1,4}(?:$|[ T])/

/** Points out, once, a column whose numbers or dates are not all stored as such. */
export class MixWatch {
  private isDone = false
  private numbers = 0
  private words = 0
  private dates = 0
  private firstWord: Example | undefined
  private firstNumberAsText: Example | undefined
  private firstDateAsText: Example | undefined
  private firstNumber: Example | undefined

  /** `report` is given words that follow the column's name. */
  constructor(
    private readonly name: string,
    private readonly column: number,
    private readonly report: (row: number, text: Wording) => void,
  ) {}

  /** Whether the first rows have quantities that are all stored as text. Codes have one length, and no marks. */
  survey(rows: readonly TableRow[], isNull: (cell: unknown) => boolean): void {
    const examples: Example[] = []
    for (const { cells, number } of rows) {
      const cell = cells[this.column]
      if (isBlank(cell) || isNull(cell)) continue
      if (typeof cell !== 'string' || CODE.test(cell) || !spellsNumber(cell)) return
      examples.push({ text: cell.trim(), row: number })
    }
    const length = examples[0]?.text.length
    const odd = examples.find(({ text }) => text.length !== length || /\D/.test(text))
    if (odd === undefined) return
    this.finish(
      odd,
      words`has numbers that are stored as text, such as ${describe(odd.text)}, and so sort as text; ${asNumbers(this.name, odd.text)} reads them as numbers, and ${typeOption(this.name, 'text')} confirms text`,
    )
  }

  add(cell: unknown, row: TableRow): void {
    if (this.isDone) return
    if (typeof cell === 'number' || typeof cell === 'bigint') {
      this.firstNumber ??= { text: String(cell), row: row.number }
      this.numbers++
    } else if (typeof cell === 'string') this.addText(cell, row)
    else if (cell instanceof Date) this.dates++
    else return
    const { name, numbers, dates, firstWord, firstNumberAsText, firstDateAsText, firstNumber } =
      this
    if (dates > 0 && firstDateAsText !== undefined) {
      this.finish(
        firstDateAsText,
        words`mixes dates with dates stored as text, such as ${describe(firstDateAsText.text)}, which equal no date; enter those again in the sheet, or read all as text with ${typeOption(name, 'text')}`,
      )
    } else if (firstNumber !== undefined && dates > numbers) {
      this.finish(
        firstNumber,
        words`has dates, but ${firstNumber.text} is a number; give it a date's format in the sheet, or read all as text with ${typeOption(name, 'text')}`,
      )
    } else if (numbers > 0 && firstNumberAsText !== undefined) {
      // The number 1001 and the text 1001 look the same in a sheet, and are different keys.
      this.finish(
        firstNumberAsText,
        words`mixes numbers with numbers stored as text, such as ${describe(firstNumberAsText.text)}, which equal no number; give ${asNumbers(name, firstNumberAsText.text)} or ${typeOption(name, 'text')}`,
      )
    } else if (firstWord !== undefined && numbers > this.words) {
      this.finish(
        firstWord,
        words`has numbers, but ${describe(firstWord.text)} is text; ${misfitAdvice(name, firstWord.text, '.')}`,
      )
    }
  }

  private addText(text: string, row: TableRow): void {
    if (this.numbers === 0 && this.words >= MOST_WORDS) this.words++
    else if (DATE.test(text)) {
      this.firstDateAsText ??= { text: text.trim(), row: row.number }
      this.firstWord ??= this.firstDateAsText
      this.words++
    } else if (spellsNumber(text)) {
      this.firstNumberAsText ??= { text, row: row.number }
      this.words++
    } else if (this.firstWord !== undefined) this.words++
    else if (!isBlank(text) && !isWarnedOf(text, row)) {
      this.firstWord = { text: text.trim(), row: row.number }
      this.words++
    }
  }

  private finish({ row }: Example, text: Wording): void {
    this.isDone = true
    this.report(row, text)
  }
}

/** The options that make a number of this text. */
function asNumbers(name: string, text: string): Wording {
  const type = typeOption(name, 'number')
  return parseAmount(text, '.') === undefined ? words`${type} with ${option('decimal', ',')}` : type
}

/** Errors such as `#N/A`, the labels of totals and notes below a table have warnings of their own. */
function isWarnedOf(text: string, row: TableRow): boolean {
  if (/^#[A-Z/0_]+[!?]?$/.test(text) || isTotalsLabel(text)) return true
  return /\S\s+\S.*\s/.test(text.slice(0, 100)) && filledColumns(row).length === 1
}

function spellsNumber(text: string): boolean {
  // Most text has no digit. Days, times and phone numbers are cleared before parsing too.
  if (!/\p{Nd}/u.test(text) || /\d[-/:]\d|\p{L}{4}/u.test(text)) return false
  return (parseAmount(text, '.') ?? parseAmount(text, ',')) !== undefined
}
