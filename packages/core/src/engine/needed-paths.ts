import { linksOf, type AnyStep } from './step.js'

/**
 * The fields of its input that a step depends on, each as the names that lead to it, or
 * `undefined` if it may depend on any. A reader that builds only these changes no result.
 */
export function neededPaths(step: AnyStep): string[][] | undefined {
  const paths: string[][] = []
  for (const link of linksOf(step)) {
    for (const query of [...link.reads, ...(link.writes ?? [])]) {
      const names = query.leadingNames
      if (names.length === 0) return undefined
      paths.push(names)
      if (query.flatName !== undefined) paths.push([query.flatName])
    }
    if (link.passesRecord !== true) return paths
  }
  return undefined
}
