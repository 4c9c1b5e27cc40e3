import { compileReader } from './compile-reader.js'
import { Query, queryOf } from './query.js'
import type { Path } from './segment.js'
import type { Get, GetAll, OrElse } from './types.js'

/**
 * The value at a path, or `fallback` if there is none. It never throws on shape. A path with a
 * wildcard or descent gives the list of matches.
 *
 * @example
 * get(order, 'lines[-1].qty', 0)
 */
export function get<T, const P extends Path, Fallback = undefined>(
  value: T,
  path: P,
  fallback?: Fallback,
): OrElse<Get<T, P>, Fallback> {
  const found = queryOf(path).read(value)
  return (found === undefined ? fallback : found) as OrElse<Get<T, P>, Fallback>
}

/**
 * {@link get} for one path, compiled once for use in loops.
 *
 * @example
 * const urls = hits.map(getter('request.url'))
 */
export function getter<const P extends Path>(path: P): <T>(value: T) => Get<T, P> {
  return compileReader(new Query(path)) as <T>(value: T) => Get<T, P>
}

/**
 * Every match of a path: always a list, empty if there is none.
 *
 * @example
 * getAll(catalogue, '$..title')
 */
export function getAll<T, const P extends Path>(value: T, path: P): GetAll<T, P> {
  return queryOf(path).values(value) as GetAll<T, P>
}

/** Whether the path's last key is there, even if it holds `null` or `undefined`. */
export function has(value: unknown, path: Path): boolean {
  return queryOf(path).values(value).length > 0
}
