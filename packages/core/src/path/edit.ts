import { Draft } from './draft.js'
import { Query, queryOf } from './query.js'
import { isDefinite, type Location, type Path } from './segment.js'
import type { Current, RemoveAt, SetAt } from './write-types.js'

/**
 * A copy with `next` at the path, sharing all that is unchanged. Missing containers are made: a
 * list for `[0]`, an object for a name. Throws rather than overwrite a value that is in the way.
 *
 * @example
 * set({}, 'shop.tags[0]', 'tea') // { shop: { tags: ['tea'] } }
 */
export function set<T, const P extends Path, Next>(
  value: T,
  path: P,
  next: Next,
): SetAt<T, P, Next> {
  return change(value, queryOf(path), () => next) as SetAt<T, P, Next>
}

/**
 * Like {@link set}, with the new value computed from the present one, for each match.
 *
 * @example
 * update(order, 'lines[*].qty', (qty) => qty * 2)
 */
export function update<T, const P extends Path, Next>(
  value: T,
  path: P,
  compute: (current: Current<T, P>) => Next,
): SetAt<T, P, Next> {
  return change(value, queryOf(path), compute as (current: unknown) => Next) as SetAt<T, P, Next>
}

/**
 * A copy without the path's matches, sharing all that is unchanged. Lists close up.
 *
 * @example
 * remove(account, '$..password')
 */
export function remove<T, const P extends Path>(value: T, path: P): RemoveAt<T, P> {
  const draft = new Draft(value)
  for (const location of locationsOf(queryOf(path), value)) draft.remove(location)
  return draft.finish() as RemoveAt<T, P>
}

/** The place of each match, parents before what is inside them. */
function locationsOf(query: Query, root: unknown): Location[] {
  const locations: Location[] = []
  query.forEach(root, (_, location) => void locations.push(location.slice()))
  return locations
}

function change(root: unknown, query: Query, compute: (current: unknown) => unknown): unknown {
  const draft = new Draft(root)
  for (const location of targetsOf(query, root)) {
    const current = draft.get(location)
    const next = compute(current)
    if (next === undefined || !Object.is(next, current)) draft.set(location, next)
  }
  return draft.finish()
}

/**
 * The places that writing to a path touches. Names after the last wildcard need not exist yet, so
 * `lines[*].total` adds a field to each line. A descent writes only where it finds something,
 * innermost first.
 */
export function targetsOf(query: Query, root: unknown): Location[] {
  if (query.isDefinite) return [query.locate(root)]
  const { segments } = query
  if (segments.some((segment) => typeof segment === 'object' && segment.kind === 'descent')) {
    return locationsOf(query, root).sort((a, b) => b.length - a.length)
  }
  const split = segments.findLastIndex((segment) => !isDefinite([segment])) + 1
  const rest = segments.slice(split)
  return locationsOf(new Query(segments.slice(0, split)), root).map((start) => [...start, ...rest])
}
