import type { Query } from '../path/query.js'
import { linksSeeingInput, pathsUsed, type FieldFacts } from './field-facts.js'
import { linksOf, type AnyStep } from './step.js'

/**
 * The fields of its input that a step depends on, each as the names that lead to it, or
 * `undefined` if it may depend on any. A reader that builds only these changes no result.
 */
export function neededPaths(step: AnyStep): string[][] | undefined {
  const links = linksOf(step)
  if (links.every(({ passesRecord }) => passesRecord)) return undefined
  const paths = linksSeeingInput(links).flatMap(pathsUsed).flatMap(namesOf)
  return paths.some((names) => names.length === 0) ? undefined : paths
}

/** The fields of its input that a step uses as keys. */
export function keyFields(step: AnyStep): string[] {
  return fieldsRead(step, ({ isKey }) => isKey)
}

/** The fields of its input whose values a step looks at, even if it passes all others on. */
export function valueFields(step: AnyStep): string[] {
  return fieldsRead(step, ({ isKey }) => !isKey)
}

function fieldsRead(step: AnyStep, isWanted: (query: Query) => boolean): string[] {
  return pathsRead(linksOf(step))
    .filter(isWanted)
    .flatMap(namesOf)
    .flatMap((names) => names.slice(0, 1))
}

/** The paths that these links read in their input. */
export function pathsRead(links: readonly FieldFacts[]): Query[] {
  const seeing = linksSeeingInput(links)
  const takingLists = seeing.at(-1)?.listsRecords ? links[seeing.length] : undefined
  return [
    ...seeing.flatMap(({ reads, readsOfRows = [] }) => [...reads, ...readsOfRows]),
    ...(takingLists?.readsOfRows ?? []),
  ]
}

function namesOf({ leadingNames, flatName }: Query): string[][] {
  return flatName === undefined ? [leadingNames] : [leadingNames, [flatName]]
}
