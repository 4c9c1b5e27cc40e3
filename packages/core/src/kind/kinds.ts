/** An object seen as named fields. */
export type Fields = Record<string, unknown>

/** Any object, arrays included. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

/** `Array.isArray`, without letting `any` in. */
export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value)
}

/** A value that `String` spells without loss. */
export function isScalar(value: unknown): value is string | number | bigint | boolean {
  const type = typeof value
  return type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean'
}

/** Missing and `null` are treated alike wherever a value is needed. */
export function isMissing(value: unknown): value is null | undefined {
  return value === undefined || value === null
}

/** An object literal, parsed JSON or `Object.create(null)`, from any realm. */
export function isPlainObject(value: unknown): value is Fields {
  if (!isObject(value)) return false
  const prototype = Object.getPrototypeOf(value) as object | null
  if (prototype === Object.prototype || prototype === null) return true
  return Object.getPrototypeOf(prototype) === null
}

/** A plain object or an instance of a user's class: not a list, `Map`, date or other built-in. */
export function hasFields(value: unknown): value is Fields {
  return isPlainObject(value) || Object.prototype.toString.call(value) === '[object Object]'
}

/** An instance that says what it stands for. */
export function hasToJSON(value: object): value is { toJSON(): unknown } {
  return typeof (value as Fields).toJSON === 'function'
}

/** Whether it is an `ExactDecimal`, perhaps of another copy of Keyfold, such as the CommonJS build. */
export function hasDecimalTag(value: unknown): boolean {
  return (
    isObject(value) &&
    (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'ExactDecimal'
  )
}

/** The kind of a single value, as messages name it. Values of different kinds are never equal. */
export function kindOf(value: unknown): string | undefined {
  if (typeof value === 'number' || typeof value === 'bigint' || hasDecimalTag(value))
    return 'numbers'
  if (typeof value === 'boolean') return 'booleans'
  if (typeof value === 'string') return 'text'
  return value instanceof Date ? 'dates' : undefined
}
