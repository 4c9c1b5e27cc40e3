import { countLineEnds, CR, LF } from './line-ends.js'
import { ESCAPED, QUOTED, SPACE } from './scanned-row.js'
import { INCOMPLETE, MISQUOTED, Scanner } from './scanner.js'
import type { Syntax } from './syntax.js'

/** Equal to no code unit. */
const ABSENT = -1

/** Scans cells between delimiters. This is the one place that knows how CSV is quoted. */
export class DelimitedScanner extends Scanner {
  protected readonly quote: number
  private readonly delimiter: number
  private readonly escape: number
  private readonly isQuoteDoubled: boolean
  private readonly syntax: Syntax

  constructor(syntax: Syntax) {
    super(syntax)
    const { delimiter, quote, escape } = syntax
    this.syntax = syntax
    this.delimiter = delimiter.charCodeAt(0)
    this.quote = quote?.charCodeAt(0) ?? ABSENT
    this.escape = escape?.length === 1 && escape !== quote ? escape.charCodeAt(0) : ABSENT
    this.isQuoteDoubled = escape !== 'none'
  }

  override cell(index: number): string {
    const content = this.text.slice(this.starts[index], this.ends[index])
    if ((this.forms[index]! & ESCAPED) === 0) return content
    const { quote = '' } = this.syntax
    if (this.escape === ABSENT) return content.replaceAll(quote + quote, quote)
    let cell = ''
    for (let position = 0; position < content.length; position++) {
      const code = content.charCodeAt(position)
      const isDoubled = code === this.quote && this.isQuoted(index)
      if (isDoubled || (code === this.escape && this.needsEscape(content[position + 1]))) position++
      cell += content[position]
    }
    return cell
  }

  protected scanCells(from: number, isLast: boolean, hasQuoting: boolean): number {
    const { delimiter, quote, escape, starts, ends, forms, codes } = this
    // An imported constant would be loaded again for every character.
    const lastLineEnd = CR
    for (let count = 0, position = from; ; position++) {
      let code = codes[position]!
      const opening = (code === quote || code === SPACE) && hasQuoting ? this.opening(position) : -1
      if (opening < 0 && escape === ABSENT) {
        forms[count] = 0
        starts[count] = position
        while (code !== delimiter && (code > lastLineEnd || (code !== LF && code !== CR))) {
          code = codes[++position]!
        }
        ends[count++] = position
      } else {
        this.count = count++
        position = opening < 0 ? this.scanEscaped(position) : this.scanQuoted(opening, isLast)
        if (position < 0) return position
        code = codes[position]!
      }
      if (code === delimiter) continue
      this.count = count
      return position
    }
  }

  /** Adds a quoted cell. Returns the position of the delimiter or line end after it. */
  protected scanQuoted(opening: number, isLast: boolean): number {
    const { codes, quote, escape } = this
    const { length } = this.text
    let form = QUOTED
    let hasLineEnd = false
    let hasInnerQuote = false
    let close = opening + 1
    for (; close < length; close++) {
      const code = codes[close]!
      if (code === quote) {
        if (this.isQuoteDoubled ? codes[close + 1] !== quote : this.endsCell(close + 1)) break
        hasInnerQuote = !this.isQuoteDoubled
        if (hasInnerQuote) continue
      } else if (code !== escape) {
        if (code > CR) continue
        hasLineEnd = true
        // After a bare inner quote, a search beyond the line could swallow the whole file.
        if (hasInnerQuote && (code === LF || code === CR)) return this.misquoted(opening, true)
        continue
      }
      form |= ESCAPED
      close++
      hasLineEnd ||= codes[close]! <= CR
    }
    const innerLines = hasLineEnd ? countLineEnds(this.text, opening, Math.min(close, length)) : 0
    if (close >= length || !this.endsCell(close + 1)) {
      const fault = this.misquoted(opening, close >= length || innerLines > 0)
      return close >= length && !isLast ? INCOMPLETE : fault
    }
    this.addCell(opening + 1, close, form)
    this.innerLines += innerLines
    return this.skipSpaces(close + 1)
  }

  protected endsCell(from: number): boolean {
    const code = this.codes[this.skipSpaces(from)]
    return code === this.delimiter || code === LF || code === CR
  }

  private misquoted(opening: number, isUnclosed: boolean): number {
    this.openQuote = opening
    this.isUnclosed = isUnclosed
    return MISQUOTED
  }

  /** Adds a cell without quotes, in which an escape can hide a delimiter or a line feed. */
  private scanEscaped(start: number): number {
    const { codes, delimiter, escape, text } = this
    let form = 0
    let position = start
    for (; codes[position] !== delimiter; position++) {
      const code = codes[position]
      if (code === LF || code === CR) break
      if (code !== escape || position + 1 === text.length || codes[position + 1] === CR) continue
      form = ESCAPED
      if (codes[++position] === LF) this.innerLines++
    }
    this.addCell(start, position, form)
    return position
  }

  /** Before any other character an escape stays, as in `C:\temp` or `\N`. */
  private needsEscape(character: string | undefined): boolean {
    const { delimiter, quote = '', escape = '' } = this.syntax
    return character !== undefined && `"'\n${delimiter}${quote}${escape}`.includes(character)
  }

  /** The position of a cell's opening quote, or -1. People type spaces between a comma and a quote. */
  private opening(from: number): number {
    const position = this.skipSpaces(from)
    return this.codes[position] === this.quote ? position : -1
  }

  private skipSpaces(from: number): number {
    let position = from
    while (this.delimiter !== SPACE && this.codes[position] === SPACE) position++
    return position
  }
}
