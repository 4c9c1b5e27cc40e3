import type { Query } from '../path/query.js'
import { linksSeeingInput, pathsUsed, touches, type FieldFacts } from './field-facts.js'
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

/** A list that {@link neededPaths} has whole, and the only paths that are needed in each of its items. */
export interface NeededItems {
  readonly list: readonly string[]
  readonly paths: readonly (readonly string[])[]
}

/**
 * What a step needs of the items of the first list that it opens. The other links must only read those
 * items, and not copy them, so that a reject's item can still be told and completed.
 */
export function neededItems(step: AnyStep): NeededItems | undefined {
  const links = linksSeeingInput(linksOf(step))
  const position = links.findIndex(({ opens }) => opens !== undefined)
  const opener = links[position]
  if (opener === undefined) return undefined
  const { list, item } = opener.opens!
  const isSimple =
    list.leadingNames.length === list.segments.length && (item === list || item.name !== undefined)
  if (!isSimple || list.segments.length === 0) return undefined

  const isNear = (query: Query): boolean =>
    touches(query, list.leadingNames[0]!) || touches(query, item.leadingNames[0]!)
  const mayCopy = links.some(
    (link) => link !== opener && link.passesRecord && (link.writes?.some(isNear) ?? true),
  )
  const earlier = [
    ...links.slice(0, position).flatMap(pathsUsed),
    ...pathsUsed(opener).filter((query) => query !== list),
  ]
  if (mayCopy || earlier.some(({ leadingNames }) => overlap(leadingNames, list.leadingNames)))
    return undefined

  const paths = links
    .slice(position + 1)
    .flatMap(pathsUsed)
    .filter(({ leadingNames }) => overlap(leadingNames, item.leadingNames))
    .map(({ leadingNames }) => leadingNames.slice(item.leadingNames.length))
  return paths.some((names) => names.length === 0) ? undefined : { list: list.leadingNames, paths }
}

/** Whether one path starts with the other. */
function overlap(one: readonly string[], other: readonly string[]): boolean {
  return one.every((name, at) => at >= other.length || name === other[at])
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
