import { describe, type Warn } from '@keyfold/core/internal'

/** Trims the names, and gives every column one of its own. */
export function nameColumns(cells: readonly string[], warn: Warn): string[] {
  const given = cells.map((cell) => cell.trim())
  const taken = new Set(given)
  const repeats = new Map<string, number>()
  return given.map((name, index) => {
    let count = repeats.get(name) ?? 0
    let unique = name === '' ? `column_${index + 1}` : name
    if (name !== '' && count === 0) count = 1
    else while (taken.has(unique)) unique = `${name || `column_${index + 1}`}_${++count}`
    repeats.set(name, count)
    taken.add(unique)
    if (name !== '' && unique !== name) {
      warn({
        code: 'repeated-name',
        path: name,
        text: `the header repeats ${describe(name)}; column ${index + 1} is read as ${describe(unique)}`,
      })
    }
    return unique
  })
}
