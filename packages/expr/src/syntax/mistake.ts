import { KeyfoldError } from '@keyfold/core'

/** How much of a long expression is shown on each side of a mistake, and of a part in a reject. */
const LONGEST_SHOWN = 60

/** The error for a mistake in an expression. It shows the text on one line, with ▸ at the place. */
export function mistake(text: string, position: number, problem: string): KeyfoldError {
  const start = Math.max(0, position - LONGEST_SHOWN)
  const before = (start > 0 ? '…' : '') + text.slice(start, position).replace(/\s+/g, ' ')
  const place = `${before}▸${shortened(text.slice(position))}`
  const reason = `in the expression ${place} (character ${position + 1}): ${problem}`
  return new KeyfoldError('bad-option', reason)
}

/** A part of an expression, for a message of one line. */
export function shortened(part: string): string {
  const shown = part.slice(0, LONGEST_SHOWN).replace(/\s*[^\S ]\s*/g, ' ')
  return part.length > LONGEST_SHOWN ? `${shown}…` : shown
}
