import type { Fields } from '../kind/kinds.js'

/**
 * JavaScript lists integer-like names first, whatever order they were written in. Records that
 * have such names carry the intended order under this hidden key, so that `site,2031,2030` is
 * written out that way. The list is a hint, shared between copies: it may name fields that have
 * gone, and lack fields that came later.
 */
export const ORDER: unique symbol = /* @__PURE__ */ Symbol.for('keyfold.fieldOrder')

type Ordered = { readonly [ORDER]?: readonly string[] }

/** Whether JavaScript would move a field of this name to the front. */
export function isIntegerLike(name: string): boolean {
  const first = name.charCodeAt(0)
  return first >= 48 && first <= 57 && /^(?:0|[1-9]\d{0,9})$/.test(name)
}

/** The order noted on a record, if any. */
export function notedOrder(record: object): readonly string[] | undefined {
  return (record as Ordered)[ORDER]
}

/** Notes the order of a new record's fields. */
export function noteOrder<T extends object>(record: T, names: readonly string[]): T {
  return Object.defineProperty(record, ORDER, { value: names, configurable: true })
}

/** A record's own field names, in the order they were written. */
export function fieldNames(record: object): string[] {
  const names = Object.keys(record)
  const noted = notedOrder(record)
  if (noted === undefined) return names
  const unlisted = new Set(names)
  return noted.filter((name) => unlisted.delete(name)).concat([...unlisted])
}

/** Writes an own field of a plain object, even one named `__proto__`. */
export function putField(record: Fields, name: string, value: unknown): void {
  if (name in Object.prototype) defineField(record, name, value)
  else record[name] = value
}

/** Writes an own field past any setter. */
export function defineField(record: object, name: string, value: unknown): void {
  Object.defineProperty(record, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  })
}

/** A record with these fields, in this order. */
export function recordOf(entries: Iterable<readonly [string, unknown]>): Fields {
  const record: Fields = {}
  let order: string[] | undefined
  for (const [name, value] of entries) {
    if (order === undefined && isIntegerLike(name)) order = Object.keys(record)
    order?.push(name)
    putField(record, name, value)
  }
  return order === undefined ? record : noteOrder(record, order)
}

/** A record's own fields, in the order they were written. */
export function fieldEntries(record: Fields): [string, unknown][] {
  return fieldNames(record).map((name) => [name, record[name]])
}
