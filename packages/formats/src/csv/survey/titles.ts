import {
  ENOUGH_ROWS,
  filledCount,
  filledWidth,
  headsValues,
  isSetOff,
  isValue,
  isWord,
  readsAsHeader,
  type TextRow,
} from './rows.js'

/** How far down a header is looked for, below rows that are as wide as its table. */
const MOST_WIDE_TITLES = 40

/** How many rows lie above the header. */
export function countTitleRows(allRows: readonly TextRow[]): number {
  const rows = allRows.slice(0, ENOUGH_ROWS)
  const titles = countNarrowTitles(rows) || countWideTitles(rows)
  return spansHeader(rows.slice(titles)) ? titles + 1 : titles
}

/** Spreadsheets put headings such as `Details,,,Values` across the names below them. */
function spansHeader([top, next, ...below]: readonly TextRow[]): boolean {
  if (top === undefined || next === undefined) return false
  const hasNames = new Set(next.cells).size === next.cells.length && next.cells.every(isWord)
  const hasGaps = top.cells.slice(1, filledWidth(top)).some((cell) => cell.trim() === '')
  return hasGaps && hasNames && readsAsHeader(next, below)
}

/** Most titles are narrower than the table, and what follows them reads like a header. */
function countNarrowTitles(rows: readonly TextRow[]): number {
  const widths = rows.map(filledWidth)
  const typical = widths.toSorted((a, b) => a - b)[Math.floor(widths.length * 0.75)] ?? 0
  const isHeader = (index: number): boolean => readsAsHeader(rows[index]!, rows.slice(index + 1))
  const wide = widths.findIndex((width) => width >= typical)
  if (wide <= 0) return 0
  // A header whose last columns have no names is narrower than its table too.
  const broad = rows.findIndex((row) => filledCount(row) > Math.max(1, typical / 2))
  const isUnnamedAtEnd =
    broad >= 0 && broad < wide && (isHeader(broad) || !(isHeader(wide) || isSetOff(rows, wide)))
  const first = isUnnamedAtEnd ? broad : wide
  // Between two rows as narrow as each other, a wide one is a fault in the table.
  const topLength = rows[0]!.cells.length
  const isFault =
    topLength > 1 && topLength < typical && rows[first + 1]?.cells.length === topLength
  if (first === 0 || isFault) return 0
  if (isHeader(first)) return first

  const { cells } = rows[first]!
  // `name,,` above numbers is a header with empty names, not a title that a spreadsheet padded.
  const isPaddingInDoubt = cells.some(isValue) && !headsValues(rows[first]!, rows.slice(first + 1))
  const isOneCell = rows
    .slice(0, first)
    .every((row) => (isPaddingInDoubt ? row.cells.length : filledCount(row)) <= 1)
  const isTitle = isOneCell || isSetOff(rows, first)
  return isTitle && !isValue(cells[0]!) && first < rows.length - 1 ? first : 0
}

/** Others, such as `Account,1234`, are no table themselves, and an empty row sets them off from one. */
function countWideTitles(rows: readonly TextRow[]): number {
  for (let index = 1; index < Math.min(rows.length, MOST_WIDE_TITLES); index++) {
    const row = rows[index]!
    if (!isSetOff(rows, index) || filledCount(row) < Math.max(2, filledWidth(row) - 1)) continue
    if (!readsAsHeader(row, rows.slice(index + 1))) continue
    const [top, ...others] = rows.slice(0, index)
    const isTable = filledCount(top!) > 1 && headsValues(top!, others)
    return isTable || row.cells.join() === top!.cells.join() ? 0 : index
  }
  return 0
}
