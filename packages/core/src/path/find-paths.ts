import { walk } from './walk.js'

/**
 * The path of each value that meets the predicate, as segments, in document order. Objects and
 * lists are tested too, and so is the root, whose path is `[]`.
 *
 * @example
 * const [path] = findPaths(document, (value) => value === 'needle')
 * const parent = get(document, path.slice(0, -1))
 */
export function findPaths(
  value: unknown,
  predicate: (value: unknown, path: readonly (string | number)[]) => boolean,
): (string | number)[][] {
  const found: (string | number)[][] = []
  const location: (string | number)[] = []
  walk(value, location, (inner) => {
    const path = location.slice()
    if (predicate(inner, path)) found.push(path)
    return true
  })
  return found
}
