import { describe, type Warn } from '@keyfold/core/internal'

/**
 * Trims the names, and gives every column one of its own. Where some columns of a sheet are left
 * out, `positions` has the index in the sheet of each that remains.
 */
export function nameColumns(
  cells: readonly string[],
  warn: Warn,
  positions: readonly number[] = [],
): string[] {
  const given = cells.map((cell) => cell.trim())
  const taken = new Set(given)
  const repeats = new Map<string, number>()
  return given.map((name, index) => {
    const number = (positions[index] ?? index) + 1
    let count = repeats.get(name) ?? 0
    let unique = name === '' ? `column_${number}` : name
    if (name !== '' && count === 0) count = 1
    else while (taken.has(unique)) unique = `${name || `column_${number}`}_${++count}`
    repeats.set(name, count)
    taken.add(unique)
    if (name !== '' && unique !== name) {
      warn({
        code: 'repeated-name',
        path: name,
        text: `the header repeats ${describe(name)}; column ${number} is read as ${describe(unique)}`,
      })
    }
    return unique
  })
}
