import type { Source } from '../cells/table.js'
import type { JoinSide } from './join-side.js'

/** How one part of a join's key is matched. It is settled before any record is read. */
export interface KeyRule {
  /**
   * A column of CSV is numbers in one file and text in another by chance, so cells usually match by
   * their spelling.
   *
   * - `spelling`: `7.0` does not find `7`, and there is a warning if that seems to matter.
   * - `text`: the same, and the user has confirmed it.
   * - `value`: `7.0` finds `7`, because one file's key is computed from numbers, and has no spelling.
   * - `number`: the user has declared numbers, so `007` finds `7` too.
   */
  readonly matches: 'spelling' | 'text' | 'value' | 'number'
  /** For each file, in the order of reading: the cell of CSV that the key is, if it is one. */
  readonly sources: readonly (Source | undefined)[]
  /** The column to name in advice. */
  readonly column: string | undefined
}

export function keyRuleOf(sides: readonly JoinSide[], part: number): KeyRule {
  const sources = sides.map(({ keySources }) => keySources[part])
  const cells = sides.map(({ keyCells }) => keyCells[part]!)
  const declared = cells.flat().flatMap((cell) => cell.declared ?? [])
  const rule = { sources, column: cells.flat().at(-1)?.column }
  if (declared.some((type) => type !== 'text')) return { ...rule, matches: 'number' }

  const isMadeOf = (isText: boolean): boolean =>
    cells.some((each) => each.length > 0 && each.every(({ type }) => (type === 'text') === isText))
  const areComputed = sources.every((source) => source === undefined)
  if (areComputed && isMadeOf(true) && isMadeOf(false)) return { ...rule, matches: 'value' }
  return { ...rule, matches: declared.length > 0 ? 'text' : 'spelling' }
}
