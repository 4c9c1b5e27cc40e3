/** Operations that take values apart, and put them together. */
import { KeyfoldError } from '@keyfold/core'
import {
  child,
  compileProjection,
  isExactDecimal,
  isList,
  isMissing,
  toNumeric,
  toText,
  wrongType,
} from '@keyfold/core/internal'
import { checkRoom, SHORT_TEXT } from '../room.js'
import { ITEMS, TEXT, type Operation } from '../tree.js'
import { zonelessAsText } from './zoneless.js'

/** `parent[key]`, where either is worked out for each record. */
export const MEMBER: Operation = {
  takesNull: true,
  run(parent: unknown, given: unknown) {
    if (isMissing(given)) return undefined
    const key = isExactDecimal(given) ? toNumeric(given) : zonelessAsText(given)
    if (key === 'length' && typeof zonelessAsText(parent) === 'string')
      throw new KeyfoldError('wrong-type', 'text has no members; write length(…) round it')
    if (parent instanceof Map) return child(parent, given) ?? child(parent, key)
    if (typeof key === 'string') return child(parent, key)
    if (typeof key !== 'bigint' && !Number.isInteger(key))
      throw wrongType('a name or a whole number between the brackets', given)
    // In `{ "200": "ok" }[status]`, the number stands for a name.
    return child(parent, key) ?? child(parent, toText(key))
  },
}

/** The same long value can stand in a list, an object or a template many times over. */
function fitting<Value>(values: Value[]): Value[] {
  let characters = 0
  let items = 0
  for (let index = 0; index < values.length; index++) {
    const value = values[index]
    if (typeof value === 'string') characters += value.length
    else if (isList(value)) items += value.length
  }
  checkRoom(characters, items)
  return values
}

export const LIST: Operation = {
  takesNull: true,
  run: (...items: unknown[]) => fitting(items).map((item) => item ?? null),
  gives: ITEMS,
}

/** As in `select`, a missing value is left out. */
export function objectOf(names: readonly string[]): Operation {
  const build = compileProjection(
    names,
    names.map((_, index) => (values: unknown[]) => values[index]),
  )
  return {
    takesNull: true,
    run: (...values: unknown[]) => build(fitting(values)),
    gives: { kind: 'objects' },
  }
}

/** A value inside text. A gap is empty. */
export function spell(value: unknown): string {
  return typeof value === 'string' ? value : isMissing(value) ? '' : toText(value)
}

export const TEMPLATE: Operation = {
  takesNull: true,
  run: (...parts: unknown[]) => fitting(parts.map(spell)).join(''),
  gives: TEXT,
  shortcut: (parts, otherwise) =>
    `${parts.map((part) => `typeof ${part} === 'string'`).join(' && ')} &&
      (result = ${parts.join(' + ')}).length <= ${SHORT_TEXT} ? result : ${otherwise}`,
}
