import { option, words, type Warn } from '@keyfold/core/internal'
import { nextLineStart } from '../scan/line-ends.js'
import type { Syntax } from '../scan/syntax.js'
import { filledWidth, isValue, readsAsHeader, usualWidth, type TextRow } from './rows.js'
import { sampleRows, type Sample } from './sample.js'

/** `#,name` is a header whose first column counts the rows. */
const MAYBE_COMMENT = /#(?![,;\t|])/y
const BLANK_LINE = /[ \t]*[\r\n]/y

/** The sample from each of its leading `#` lines on, and last from the first other line on. */
export function commentStarts(sample: Sample, warn: Warn): Sample[] {
  const { text } = sample
  const starts: Sample[] = []
  for (let position = 0, line = sample.firstLine; position < text.length; line++) {
    MAYBE_COMMENT.lastIndex = BLANK_LINE.lastIndex = position
    if (!BLANK_LINE.test(text)) {
      starts.push({ ...sample, text: text.slice(position), firstLine: line })
      if (!MAYBE_COMMENT.test(text)) return starts
    }
    position = nextLineStart(text, position, true)
  }
  if (!sample.isWhole && /^#[#\s]/.test(text)) {
    const text = words`every line near its start looks like a comment; pass over them with ${option('skipLines')}`
    warn({ code: 'comment', text })
  }
  // With no other line, these are read as rows.
  return [sample]
}

/**
 * Where the table starts. The `#` lines just above its other rows belong to it if they have its
 * width, as `#CHROM,POS`, `# of items,price` and `#fff,white` do, unless a header follows them.
 */
export function tableStart(
  starts: readonly Sample[],
  syntax: Syntax,
  rows: readonly TextRow[],
  hasHeader: boolean,
): Sample {
  const [first, ...below] = rows
  let index = starts.length - 1
  if (index === 0 || first === undefined) return starts[0]!
  if (hasHeader && readsAsHeader(first, below)) return starts[index]!
  const width = usualWidth(rows)
  const hasTableWidth = (start: Sample): boolean => {
    const line = start.text.slice(0, nextLineStart(start.text, 0, true))
    const [row] = sampleRows({ ...start, text: line, isWhole: true }, syntax)
    return row?.cells.length === width && filledWidth(row) >= Math.min(2, width)
  }
  const isSpaced = (start: Sample): boolean => /^#[#\s]/.test(start.text)

  const last = starts[index - 1]!
  if (isSpaced(last)) {
    const isProse = /^#[^\r\n]*(?::|, )/.test(last.text) || width === 1 || index > 1
    const isHeader = hasHeader && hasTableWidth(last) && (first.cells.some(isValue) || !isProse)
    return isHeader ? last : starts[index]!
  }
  while (index > 0 && !isSpaced(starts[index - 1]!) && hasTableWidth(starts[index - 1]!)) index--
  return starts[index]!
}
