/* eslint-disable @typescript-eslint/no-unsafe-enum-comparison -- `Code` only names character codes. */
import { LAST_COLUMN } from './addresses.js'
import type { RawCell } from './raw-cell.js'
import { PLAIN_TEXT, unescapePlain } from './xml.js'

/** These are inlined. A bundle's constants would be loaded again for every character. */
const enum Code {
  Space = 32,
  Quote = 34,
  Ampersand = 38,
  Slash = 47,
  Zero = 48,
  LessThan = 60,
  LetterA = 65,
  LetterF = 102,
  LetterR = 114,
  LetterS = 115,
  LetterV = 118,
}

/**
 * Reads a row that is spelt as nearly all programs spell it. One pattern checks the whole row, so the
 * walk through it needs no checks, and makes no string but the values. That saves the parser's six or
 * so events for each cell, which take several times as long.
 */
export class PlainRowReader {
  /** The number of the row that was read last. */
  row = 0
  private readonly pattern: RegExp
  private readonly prefixLength: number
  private position = 0

  constructor(prefix: string) {
    this.pattern = rowPattern(prefix)
    this.prefixLength = prefix.length
  }

  /** Adds the row's filled cells, and gives its end. If it is not plain, it adds none, and gives -1. */
  read(text: string, start: number, rowBefore: number, cells: RawCell[]): number {
    this.pattern.lastIndex = start
    const match = this.pattern.exec(text)
    if (match === null) return -1
    this.row = match[1] === undefined ? rowBefore + 1 : Number(match[1])
    this.position = text.indexOf('>', start) + 1
    const before = cells.length
    for (let column = 0; column >= 0; column = this.readCell(text, column + 1, cells)) {
      while (text.charCodeAt(this.position) !== Code.LessThan) this.position++
      if (text.charCodeAt(this.position + 1) === Code.Slash) return this.pattern.lastIndex
    }
    cells.length = before
    return -1
  }

  /** Reads a cell from its `<` on. Gives its column, or -1 if its address is not in this row. */
  private readCell(text: string, nextColumn: number, cells: RawCell[]): number {
    const { prefixLength } = this
    let at = this.position + '<c'.length + prefixLength
    let { row } = this
    let column = nextColumn
    let type = 'n'
    let style = 0
    while (text.charCodeAt(at) === Code.Space && text.charCodeAt(at + 1) !== Code.Slash) {
      const name = text.charCodeAt(at + 1)
      at += ' r="'.length
      const valueStart = at
      let letters = 0
      let digits = 0
      for (let code = text.charCodeAt(at); code !== Code.Quote; code = text.charCodeAt(++at)) {
        if (code >= Code.LetterA) letters = letters * 26 + code - Code.LetterA + 1
        else digits = digits * 10 + code - Code.Zero
      }
      if (name === Code.LetterR) {
        column = letters
        row = digits
      } else if (name === Code.LetterS) style = digits
      else type = text.slice(valueStart, at)
      at++
    }
    if (row !== this.row || column > LAST_COLUMN) return -1
    if (text.charCodeAt(at) === Code.Space) at++
    if (text.charCodeAt(at) === Code.Slash) {
      this.position = at + '/>'.length
      return column
    }

    let formula: string | undefined
    let value: string | undefined
    this.position = at + '>'.length
    while (text.charCodeAt(this.position + 1) !== Code.Slash) {
      const name = text.charCodeAt(this.position + 1 + prefixLength)
      if (name === Code.LetterV)
        value = this.readText(text, this.position + '<v>'.length + prefixLength)
      else if (name === Code.LetterF) formula = this.readFormula(text)
      else {
        type = 'inlineStr'
        value = this.readText(
          text,
          text.indexOf('>', this.position + '<is>'.length + prefixLength) + 1,
        )
        this.position += '</is>'.length + prefixLength
      }
    }
    this.position += '</c>'.length + prefixLength
    if ((value ?? formula) !== undefined) cells.push({ row, column, type, style, value, formula })
    return column
  }

  private readFormula(text: string): string {
    this.position = text.indexOf('>', this.position) + 1
    return text.charCodeAt(this.position - 2) === Code.Slash
      ? ''
      : this.readText(text, this.position)
  }

  /** Gives the text from `start` on, and moves past the end tag, whose name has one letter. */
  private readText(text: string, start: number): string {
    let end = start
    let hasEntity = false
    for (let code = text.charCodeAt(end); code !== Code.LessThan; code = text.charCodeAt(++end))
      hasEntity ||= code === Code.Ampersand
    this.position = end + '</v>'.length + this.prefixLength
    return hasEntity ? unescapePlain(text.slice(start, end)) : text.slice(start, end)
  }
}

/** Its group is the row's number. No text matches in two ways, so a row that fails does so quickly. */
function rowPattern(literalPrefix: string): RegExp {
  const prefix = literalPrefix.replaceAll('.', '\\.')
  const others = String.raw`(?: (?!r=)[\w:]+="[^"<>&]*")*`
  const attributes = String.raw`(?: r="[A-Z]{1,3}[1-9]\d*")?(?: s="\d{1,9}"| t="[a-zA-Z]+"){0,2}`
  const formula = `<${prefix}f${others}(?:>${PLAIN_TEXT}</${prefix}f>| ?/>)`
  const value = `<${prefix}v>${PLAIN_TEXT}</${prefix}v>`
  const inline = `<${prefix}is><${prefix}t(?: xml:space="preserve")?>${PLAIN_TEXT}</${prefix}t></${prefix}is>`
  const cell = `<${prefix}c${attributes}(?:>(?:${formula})?(?:${value}|${inline})?</${prefix}c>| ?/>)`
  const start = String.raw`<${prefix}row(?: r="([1-9]\d{0,6})")?${others}>`
  return new RegExp(String.raw`\s*${start}\s*(?:${cell}\s*)*</${prefix}row>`, 'y')
}
