import { option, words, type Warn } from '@keyfold/core/internal'
import { remarkOn, remarkText, type Remark } from './remarks.js'
import { filledCount, filledWidth, isSetOff, isValue, readsAsHeader, type TextRow } from './rows.js'
import { endsInSum } from './sum-row.js'

const MOST_FOOTER_ROWS = 30
const MOST_SECOND_TITLES = 3

/** With more empty rows than this, they only divide the records into groups. */
const MOST_GAPS = 20

/** The rows that are surely records, which alone say what the columns hold. */
export interface Body {
  readonly rows: readonly TextRow[]
  /** Kinds of row that are part of this table, such as a category named Total. */
  readonly usualRemarks: readonly Remark[]
}

/**
 * Points out a second table or a footer. Neither is left out, since only a short file shows its end
 * in the sample. `lastLine` is the last of the input that is not blank, where that is known.
 */
export function findBody(
  rows: readonly TextRow[],
  width: number,
  lastLine: number | undefined,
  warn: Warn,
  names: readonly string[] = [],
): Body {
  const linesFrom = (index: number): number | undefined =>
    lastLine === undefined ? undefined : lastLine - rows[index]!.line + 1
  let end = rows.length
  const second = findSecondTable(rows, width, names)
  if (second !== undefined) {
    end = second.start
    const first = option('skipFooter', linesFrom(end))
    const text = words`a second table seems to start here, and is read as part of the first; ${first} reads the first alone, and ${option('skipLines', second.header.line - 1)} the second`
    warn({ code: 'footer', line: rows[end]!.line, text })
  } else if (lastLine !== undefined) {
    end = findFooter(rows, width)
    const hasSum =
      endsInSum(rows.slice(0, end)) && remarkOn(rows[end]?.cells ?? [], width) !== 'totals'
    if (hasSum) end--
    const first = rows[end]
    const remark = hasSum ? 'totals' : first && remarkOn(first.cells, width)
    // A footer lies below records. Advice to leave out every row would help nobody.
    if (end === 0) end = rows.length
    else if (first !== undefined && remark !== 'comment')
      warn({
        code: 'footer',
        line: first.line,
        text: remarkText(remark ?? 'note', linesFrom(end)),
      })
  }

  const usual = new Set<Remark>()
  const records = rows.slice(0, end).filter(({ cells }) => {
    const remark = remarkOn(cells, width)
    if (remark === undefined) return true
    const isRecord = remark !== 'comment' && cells.length >= width
    if (isRecord) usual.add(remark)
    return isRecord
  })
  return { rows: records, usualRemarks: [...usual] }
}

/** Below an empty row and perhaps a title, a row of names that does not fit the rows above. */
function findSecondTable(
  rows: readonly TextRow[],
  width: number,
  names: readonly string[],
): { start: number; header: TextRow } | undefined {
  for (let start = 1, gaps = 0; start < rows.length && gaps < MOST_GAPS; start++) {
    // Some files have an empty line after every row.
    if (!isSetOff(rows, start) || isSetOff(rows, start - 1)) continue
    gaps++
    const top = rows.slice(start, start + MOST_SECOND_TITLES + 1)
    const offset = top.findIndex((row) => filledCount(row) > 1)
    const header = top[offset]
    const below = rows.slice(start + offset + 1, start + offset + 21)
    if (header === undefined || below.length === 0 || header.cells.some(isValue)) continue
    const { length } = header.cells
    const isOtherWidth = length !== width && length === below[0]!.cells.length
    const sharesName = header.cells.some((cell) => names.includes(cell.trim()))
    const isOther = sharesName || (isOtherWidth && length !== rows[start - 1]!.cells.length)
    if (isOther || readsAsHeader(header, below) || readsAsHeader(header, rows.slice(0, start)))
      return { start, header }
  }
  return undefined
}

/** Where the last rows start that are remarks, or that are set off and narrower than the table. */
function findFooter(rows: readonly TextRow[], width: number): number {
  let start = rows.length
  for (let index = start - 1; index >= Math.max(0, rows.length - MOST_FOOTER_ROWS); index--) {
    const row = rows[index]!
    const isRemark = remarkOn(row.cells, width) !== undefined
    if (!isRemark && filledWidth(row) >= width) break
    const isApart = isSetOff(rows, index) && !isSetOff(rows, index - 1)
    const isNarrow = row.cells.length < width || (width > 2 && filledCount(row) === 1)
    if ((isRemark && start === index + 1) || (isApart && (isRemark || isNarrow))) start = index
  }
  return start
}
