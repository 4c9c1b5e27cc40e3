import { option, words, type Wording } from '@keyfold/core/internal'

/** Kinds of row that are read as records, but may not be meant as such. */
export type Remark = 'totals' | 'note' | 'comment'

const TOTALS = /^(?:(?:grand )?totals?|sum|summe|gesamt):?$/i

/** A label, a footnote's mark or a sentence. */
const PROSE = /:\s|:$|^[*©(†]|^(?:\S+\s+){4}\S/

export function isTotals(firstCell: string): boolean {
  return TOTALS.test(firstCell.trim())
}

/** What a row below the header looks like, if not like a record. */
export function remarkOn(cells: readonly string[], width: number): Remark | undefined {
  const [first = ''] = cells
  if (isTotals(first)) return 'totals'
  if (first.startsWith('# ') || (first.startsWith('#') && cells.length !== width)) return 'comment'
  if (cells.some((cell, index) => index > 0 && cell.trim() !== '')) return undefined
  if (cells.length === 1 && width > 1) return /\p{L} \S|\S \p{L}/u.test(first) ? 'note' : undefined
  return width > 2 && PROSE.test(first) ? 'note' : undefined
}

/** `footerLines` is how many lines there are from the row to the end, where that is known. */
export function remarkText(remark: Remark, footerLines?: number): Wording {
  if (remark === 'comment') {
    return words`this looks like a comment, but is not passed over; ${option('comment', '#')} leaves out such lines`
  }
  const kind = remark === 'totals' ? 'a row of totals' : 'a note'
  const advice =
    footerLines === undefined
      ? words`if it is the last line, ${option('skipFooter', 1)} leaves it out`
      : words`${option('skipFooter', footerLines)} leaves out all from here on`
  return words`this looks like ${kind}, and is read as a record; ${advice}`
}

/** Files that were joined have a header each, and perhaps a byte-order mark before it. */
export function repeatsHeader(cells: readonly string[], header: readonly string[]): boolean {
  return (
    cells.length === header.length &&
    header.every(
      (name, index) => cells[index] === name || (index === 0 && isMarked(cells[0]!, name)),
    )
  )
}

function isMarked(cell: string, name: string): boolean {
  return cell.startsWith('\ufeff') && [name, `"${name}"`].includes(cell.slice(1))
}
