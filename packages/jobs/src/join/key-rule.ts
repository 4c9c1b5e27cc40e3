import type { Source } from '../cells/table.js'

export type Side = 'left' | 'right'

/** What is known of one part of the key in one file. */
export interface KeyPart {
  /** The cell of CSV that it is, if it is one. */
  readonly source: Source | undefined
  /** The cells of CSV that it is, or that it is computed from. */
  readonly cells: readonly Source[]
  /** Whether it may be a `Date`: it is computed, or comes from a format such as Parquet or Excel. */
  readonly mayBeDate: boolean
}

/** How one part of a join's key is matched. It is settled before any record is read. */
export interface KeyRule {
  /**
   * A column of CSV is numbers in one file and text in another by chance, so cells usually match by
   * their spelling.
   *
   * - `spelling`: `7.0` does not find `7`, and there is a warning if that seems to matter.
   * - `text`: the same, and the user has confirmed it.
   * - `number`: the user has declared numbers, so `7.0` and `007` find `7`.
   */
  readonly matches: 'spelling' | 'text' | 'number'
  readonly parts: Readonly<Record<Side, KeyPart>>

  /** The column to name in advice. */
  readonly column: string | undefined
}

export function keyRuleOf(left: KeyPart, right: KeyPart): KeyRule {
  const parts = [right, left]
  const sources = parts.flatMap(({ source }) => source ?? [])
  const declared = sources.flatMap((source) => source.declared ?? [])
  const hasNumbers = declared.some((type) => type !== 'text')
  return {
    matches: hasNumbers ? 'number' : declared.length > 0 ? 'text' : 'spelling',
    parts: { left, right },
    column: (sources.at(-1) ?? guessedNumbers(parts))?.column,
  }
}

/**
 * For keys that are computed: a column that they come from, which is taken for numbers in one file
 * while the other has only text. Its cells lose their spelling in the first, and not in the second.
 */
function guessedNumbers(parts: readonly KeyPart[]): Source | undefined {
  const isNumbers = ({ type }: Source): boolean => type !== 'text'
  const hasText = parts.some(({ cells }) => cells.length > 0 && !cells.some(isNumbers))
  const guessed = parts.flatMap(({ cells }) =>
    cells.filter((cell) => isNumbers(cell) && !cell.declared),
  )
  return hasText ? guessed[0] : undefined
}
