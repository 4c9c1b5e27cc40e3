import { kindOf } from '@keyfold/core/internal'
import { cellText } from '@keyfold/formats/internal'
import stringWidth from 'string-width'
import { printable } from '../../command/messages.js'

/** No column is padded further than this, and longer text is not measured. */
export const WIDEST = 1000

/** A value as a table shows it. */
export interface Cell {
  readonly text: string
  readonly width: number
  readonly number: number | undefined
  /** A part of a number or a time would mislead, so those are never cut. */
  readonly canBeCut: boolean
}

export function toCell(value: unknown): Cell {
  const text = printable(cellText(value)).replaceAll('\n', '\\n').replaceAll('\t', '\\t')
  const isNumber = kindOf(value) === 'numbers'
  return {
    text,
    width: text.length > WIDEST ? text.length : widthOf(text),
    number: isNumber ? Number(value) : undefined,
    canBeCut: !isNumber && !(value instanceof Date),
  }
}

export function padded(cell: Cell | undefined, width: number, isRight = false): string {
  const padding = ' '.repeat(Math.max(0, width - (cell?.width ?? 0)))
  return isRight ? padding + (cell?.text ?? '') : (cell?.text ?? '') + padding
}

let segmenter: Intl.Segmenter | undefined

/** The cell, with an ellipsis in place of what does not fit. */
export function cutTo(cell: Cell, width: number): Cell {
  if (cell.width <= width || !cell.canBeCut) return cell
  segmenter ??= new Intl.Segmenter()
  let text = ''
  let used = 1
  for (const { segment } of segmenter.segment(cell.text.slice(0, width * 8))) {
    const next = used + widthOf(segment)
    if (next > width) break
    text += segment
    used = next
  }
  return { ...cell, text: `${text}…`, width: used }
}

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text)
}
