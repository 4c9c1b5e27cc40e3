import { checkDepth } from '../value/depth.js'
import { hasToJSON, isList, isPlainObject } from '../kind/kinds.js'

const objectIds = /* @__PURE__ */ new WeakMap<object, number>()
const symbolIds = /* @__PURE__ */ new Map<symbol, number>()
let nextId = 0

/**
 * Text that is equal exactly when the keys are. It cannot collide: every part is tagged with its
 * type, and either states its length or ends in a mark that it cannot contain.
 */
export function keyText(value: unknown, depth = 0): string {
  switch (typeof value) {
    case 'string':
      return `s${value.length}:${value}`
    case 'number':
      return `n${value};`
    case 'bigint':
      return `b${value};`
    case 'boolean':
      return value ? 't' : 'f'
    case 'symbol':
      return identify(symbolIds, value)
  }
  if (value === undefined || value === null) return '_'
  checkDepth(depth)
  if (isList(value)) {
    let text = '['
    for (const item of value) text += keyText(item, depth + 1)
    return `${text}]`
  }
  if (isPlainObject(value)) {
    let text = '{'
    for (const name of Object.keys(value).sort()) {
      if (value[name] !== undefined) text += keyText(name) + keyText(value[name], depth + 1)
    }
    return `${text}}`
  }
  if (value instanceof Date) return `d${value.getTime()};`
  return hasToJSON(value) ? `j${keyText(value.toJSON(), depth + 1)}` : identify(objectIds, value)
}

/** Whether two values are the same key. */
export function isSameKey(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (typeof a !== 'object' && typeof b !== 'object') return Object.is(a, b)
  return (a ?? null) === (b ?? null) || (typeof a === typeof b && keyText(a) === keyText(b))
}

interface Ids<Key> {
  get(key: Key): number | undefined
  set(key: Key, id: number): unknown
}

function identify<Key>(ids: Ids<Key>, key: Key): string {
  if (ids.get(key) === undefined) ids.set(key, nextId++)
  return `i${ids.get(key)};`
}
