import { KeyfoldError } from '@keyfold/core'
import { option, words } from '@keyfold/core/internal'
import type { Parser, ParserSettings } from '../parser.js'
import type { Dialect } from './dialect.js'
import { RowParser } from './rows.js'
import { nextLineStart, startOfLastLines } from './scan/line-ends.js'

/** Which ends of its file a stretch of text has. */
export interface Ends {
  readonly isFirst: boolean
  readonly isLast: boolean
}

/** Takes text in chunks, and passes on a part of it. */
type Filter = (chunk: string, isLast: boolean) => string

const LONGEST_FOOTER = 64 * 1024 * 1024

/** Reads rows in a dialect. Lines count from the first that it is given. */
export function createTableParser(dialect: Dialect, settings: ParserSettings, ends: Ends): Parser {
  const headerLines = ends.isFirst ? dialect.headerLines : 0
  const dropHeader = withoutFirstLines(headerLines)
  const dropFooter = withoutLastLines(ends.isLast ? dialect.skipFooter : 0)
  const rows = new RowParser(dialect, settings, headerLines + 1)
  return {
    get line() {
      return rows.line
    },
    parse: (chunk, isLast) => rows.parse(dropFooter(dropHeader(chunk, isLast), isLast), isLast),
  }
}

function withoutFirstLines(count: number): Filter {
  let linesLeft = count
  let lastCharacter = ''
  return (chunk, isLast) => {
    if (linesLeft === 0) return chunk
    const text = lastCharacter + chunk
    let position = 0
    for (; linesLeft > 0 && position < text.length; linesLeft--) {
      position = nextLineStart(text, position, isLast)
      if (position < 0) break
    }
    // It may be the first half of a CRLF.
    lastCharacter = position < 0 ? text.slice(-1) : ''
    return position < 0 ? '' : text.slice(position)
  }
}

function withoutLastLines(count: number): Filter {
  let held = ''
  let searchAt = 0
  return (chunk, isLast) => {
    if (count === 0) return chunk
    const text = (held += chunk)
    if (text.length < searchAt && !isLast) return ''
    const start = startOfLastLines(text, count)
    held = text.slice(start)
    // A long footer is searched again only when the text has doubled.
    searchAt = 2 * held.length
    if (held.length <= LONGEST_FOOTER) return text.slice(0, start)
    const reason = words`${option('skipFooter', count)} would hold back more than ${LONGEST_FOOTER} characters`
    throw new KeyfoldError('bad-file', reason)
  }
}
