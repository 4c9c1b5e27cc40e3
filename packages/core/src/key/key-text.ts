import { hasToJSON, isList, isObject, isPlainObject, kindOf } from '../kind/kinds.js'
import { taughtTypeOf } from '../instance/classes.js'
import { checkDepth } from '../record/depth.js'
import { instantOfDate, meaningOf, numberOf, type FineInstant } from '../instance/meaning.js'
import { toHex } from '../convert/text.js'

const objectIds = /* @__PURE__ */ new WeakMap<object, number>()
const symbolIds = /* @__PURE__ */ new Map<symbol, number>()
let nextId = 0

/**
 * Text that is equal exactly when the keys are. It cannot collide: every part is tagged with its
 * type, and either states its length or ends in a mark that it cannot contain. `approxDistinct`
 * hashes it, so its spelling is part of the snapshot format.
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
  if (!(value instanceof Date)) return instanceText(value, depth + 1)
  const instant = instantOfDate(value)
  return instant instanceof Date ? `d${value.getTime()};` : fineText(instant)
}

function fineText({ time, finer }: FineInstant): string {
  return `d${time}.${finer};`
}

function instanceText(value: object, depth: number): string {
  const type = taughtTypeOf(value)
  if (type?.key !== undefined) return `c${keyText(type.name)}${keyText(type.key(value), depth)}`
  const meaning = meaningOf(value)
  if (meaning instanceof Uint8Array) return `x${toHex(meaning)};`
  if (isObject(meaning) && 'decimal' in meaning) return `n${meaning.decimal};`
  if (isObject(meaning) && 'finer' in meaning) return fineText(meaning)
  if (meaning !== undefined) return keyText(meaning)
  return hasToJSON(value) ? `j${keyText(value.toJSON(), depth)}` : identify(objectIds, value)
}

/** The number or bigint that a library's decimal is the same key as; any other part as it is. */
export function plainPart(part: unknown): unknown {
  if (!isObject(part) || taughtTypeOf(part)?.key !== undefined) return part
  const number = numberOf(part)
  return number === undefined || typeof number === 'object' ? part : number
}

/** The kinds of value that can be the same key as this one, as the watch of a path names them. */
export function kindsEqualTo(value: unknown): string[] {
  const plain = plainPart(value)
  if (typeof plain !== 'bigint') return [kindOf(plain) ?? []].flat()
  // JSON gives a bigint only where it has to, so such a one stands among numbers.
  return Number.isSafeInteger(Number(plain)) ? ['bigints'] : ['numbers', 'bigints']
}

/** Whether two values are the same key. */
export function isSameKey(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (typeof a !== 'object' && typeof b !== 'object') return Object.is(a, b)
  if (isObject(a) && isObject(b)) return keyText(a) === keyText(b)
  const [first, second] = [plainPart(a) ?? null, plainPart(b) ?? null]
  return first === second || Object.is(first, second)
}

interface Ids<Key> {
  get(key: Key): number | undefined
  set(key: Key, id: number): unknown
}

function identify<Key>(ids: Ids<Key>, key: Key): string {
  if (ids.get(key) === undefined) ids.set(key, nextId++)
  return `i${ids.get(key)};`
}
