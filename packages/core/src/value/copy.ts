import { defineField, notedOrder, noteOrder, putField } from './fields.js'
import { isPlainObject, type Fields } from '../kind/kinds.js'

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

function copyInstance(instance: Fields): Fields {
  const prototype = Object.getPrototypeOf(instance) as object
  const copy = Object.setPrototypeOf({ ...instance }, prototype) as Fields
  for (const name of getterNames(prototype)) {
    try {
      Reflect.get(copy, name)
    } catch {
      // The getter reads a #private field, which no copy has. Its value is carried over instead.
      defineField(copy, name, instance[name])
    }
  }
  return copy
}

function getterNames(prototype: object | null): string[] {
  if (prototype === null || prototype === Object.prototype) return []
  return Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([, descriptor]) => descriptor.get !== undefined)
    .map(([name]) => name)
    .concat(getterNames(Object.getPrototypeOf(prototype) as object | null))
}
