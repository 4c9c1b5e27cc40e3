/** Operations that take values apart, and put them together. */
import { KeyfoldError } from '@keyfold/core'
import { child, compileProjection, isMissing, toText, wrongType } from '@keyfold/core/internal'
import type { Operation } from '../tree.js'

/** `parent[key]`, where either is worked out for each record. */
export const MEMBER: Operation = {
  takesNull: true,
  run(parent: unknown, key: unknown) {
    if (isMissing(key)) return undefined
    if (key === 'length' && typeof parent === 'string')
      throw new KeyfoldError('wrong-type', 'text has no members; write length(…) round it')
    if (typeof key === 'string' || parent instanceof Map) return child(parent, key)
    if (typeof key !== 'bigint' && !Number.isInteger(key))
      throw wrongType('a name or a whole number between the brackets', key)
    // In `{ "200": "ok" }[status]`, the number stands for a name.
    return child(parent, key) ?? child(parent, toText(key))
  },
}

export const LIST: Operation = {
  takesNull: true,
  run: (...items: unknown[]) => items.map((item) => item ?? null),
}

/** As in `select`, a missing value is left out. */
export function objectOf(names: readonly string[]): Operation {
  const build = compileProjection(
    names,
    names.map((_, index) => (values: unknown[]) => values[index]),
  )
  return { takesNull: true, run: (...values: unknown[]) => build(values) }
}

/** A value inside text. A gap is empty. */
export function spell(value: unknown): string {
  return typeof value === 'string' ? value : isMissing(value) ? '' : toText(value)
}

export const TEMPLATE: Operation = {
  takesNull: true,
  run: (...parts: unknown[]) => parts.map(spell).join(''),
  shortcut: (parts, otherwise) =>
    `${parts.map((part) => `typeof ${part} === 'string'`).join(' && ')} ? ${parts.join(' + ')} : ${otherwise}`,
}
