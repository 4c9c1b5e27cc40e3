import { checkDepth } from '../record/depth.js'
import { isObject } from '../kind/kinds.js'
import { children } from './child.js'

/**
 * The one tree walker. It visits `value` and then, unless `visit` returns `false`, what is inside
 * it. `location` is kept up to date as it goes, so a visitor that keeps it must copy it.
 */
export function walk(
  value: unknown,
  location: unknown[],
  visit: (value: unknown) => boolean,
): void {
  if (!visit(value) || !isObject(value)) return
  checkDepth(location.length)
  for (const [key, inner] of children(value)) {
    location.push(key)
    walk(inner, location, visit)
    location.pop()
  }
}
