/** The candidate that `word` is most likely a slip for. Case, spaces, `_` and `-` do not count. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = simplify(word)
  let best: string | undefined
  let bestDistance = Math.min(3, Math.max(1, Math.floor(wanted.length / 3))) + 1
  for (const candidate of candidates) {
    const offered = simplify(candidate)
    if (Math.abs(offered.length - wanted.length) >= bestDistance) continue
    const distance = editDistance(wanted, offered)
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance]
  }
  return best
}

/** The end of a message about an unknown word: a near miss if there is one, or else all choices. */
export function suggest(word: string, choices: readonly string[]): string {
  const match = closest(word, choices)
  if (match !== undefined) return `; did you mean "${match}"?`
  return choices.length === 0 ? '' : `; choose from ${choices.join(', ')}`
}

function simplify(word: string): string {
  return word.toLowerCase().replace(/[\s_-]/g, '')
}

/** Insertions, deletions, replacements and swaps of neighbours each count as one edit. */
function editDistance(a: string, b: string): number {
  let older: number[] = []
  let above = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const replaced = above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        replaced,
        isSwap ? older[j - 2]! + 1 : i + j,
      )
    }
    older = above
    above = row
  }
  return above[b.length]!
}
