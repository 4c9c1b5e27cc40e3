import { child } from '../path/child.js'
import type { Query } from '../path/query.js'
import { compile, literal, WIDEST_GENERATED } from './compile.js'

type Reader = (record: unknown) => unknown

/** `query.read` with a property load of its own for each name, which V8 makes as fast as `?.`. */
export function compileReader(query: Query): Reader {
  const plain: Reader = (record) => query.read(record)
  if (!query.isDefinite || query.segments.length > WIDEST_GENERATED) return plain
  const { flatName } = query
  const source = `(record) => {
    let value = record, parent
    ${(query.segments as (string | number)[]).map(descend).join('\n')}
    ${flatName === undefined ? '' : `if (value === undefined) { value = record; ${descend(flatName)} }`}
    return value
  }`
  return compile<Reader>(source, { child, base: Object.prototype }) ?? plain
}

/** Takes what a plain load finds when that is surely data, and asks `child` otherwise. */
function descend(segment: string | number): string {
  const key = literal(segment)
  if (typeof segment === 'number') {
    const index = segment < 0 ? `value.length + ${key}` : key
    return `value = Array.isArray(value) ? value[${index}] : child(value, ${key})`
  }
  // On a Map, `size` means the entry of that name.
  const isShadowed = segment === 'size' ? 'parent instanceof Map ||' : ''
  if (segment === '__proto__') return `value = child(value, ${key})`
  return `if (typeof value === 'object' && value !== null) {
      parent = value
      value = parent[${key}]
      if (${isShadowed} value === undefined || typeof value === 'function' || base[${key}] !== undefined) {
        value = child(parent, ${key})
      }
    } else value = undefined`
}
