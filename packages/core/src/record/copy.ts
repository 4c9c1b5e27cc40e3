import { isPlainObject, type Fields } from '../kind/kinds.js'
import { notedOrder, noteOrder, putField } from './fields.js'

/** A shallow copy of an object with fields, of the same class and in the same field order. */
export function copyRecord(record: Fields): Fields {
  const copy = isPlainObject(record) ? copyFields(record) : copyInstance(record)
  const order = notedOrder(record)
  return order === undefined ? copy : noteOrder(copy, order)
}

// A spread makes an object that V8 is several times slower to add fields to.
function copyFields(record: Fields): Fields {
  if (!Object.hasOwn(record, '__proto__')) return Object.assign({}, record)
  const copy: Fields = {}
  for (const name of Object.keys(record)) putField(copy, name, record[name])
  return copy
}

/** Nothing that the class keeps out of `Object.keys` and JSON may become a field of the copy. */
function copyInstance(instance: Fields): Fields {
  const prototype = Object.getPrototypeOf(instance) as object
  const copy = Object.setPrototypeOf({ ...instance }, prototype) as Fields
  for (const name of Object.getOwnPropertyNames(instance)) {
    if (!Object.hasOwn(copy, name)) forward(copy, instance, name)
  }
  for (const name of getterNames(prototype)) {
    // A getter that reads a #private field or a WeakMap finds nothing for the copy.
    if (!Object.hasOwn(copy, name) && !gives(copy, name) && gives(instance, name)) {
      forward(copy, instance, name)
    }
  }
  return copy
}

function forward(copy: Fields, instance: Fields, name: string): void {
  Object.defineProperty(copy, name, { get: () => instance[name], configurable: true })
}

function gives(record: Fields, name: string): boolean {
  try {
    return record[name] !== undefined
  } catch {
    return false
  }
}

function getterNames(prototype: object | null): string[] {
  if (prototype === null || prototype === Object.prototype) return []
  return Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([, descriptor]) => descriptor.get !== undefined)
    .map(([name]) => name)
    .concat(getterNames(Object.getPrototypeOf(prototype) as object | null))
}
