import { isStep, linksOf, type AnyStep } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { isList, isObject, isPlainObject, type Fields } from '../kind/kinds.js'
import { badOption, inStep } from '../option/check.js'
import { specFormOf } from '../option/spec-form.js'
import { checkDepth } from '../record/depth.js'
import { fieldEntries, recordOf } from '../record/fields.js'
import type { Spec } from './from-spec.js'
import { mapInside, placeOf, selector, takesExpr, takesText, type Place } from './shapes.js'
import { stepTable } from './table.js'

/**
 * The spec from which `fromSpec` builds the same pipeline. Throws for a step that holds a schema, a
 * `Map`, or a function other than an expression. Dates and bigints in options stay as they are.
 *
 * @example
 * toSpec(chain(where({ ok: true }), limit(5))) // [{ where: { ok: true } }, { limit: 5 }]
 */
export function toSpec(step: AnyStep): Spec {
  const table = stepTable()
  return linksOf(step)
    .filter((link) => !link.isContinuation)
    .map(({ name, argument }) => ({
      [name]: inStep(name, () => toData(placeOf(table[name]?.shape), argument ?? null, name, 0)),
    }))
}

function toData(place: Place, value: unknown, option: string, depth: number): unknown {
  if (typeof value !== 'function' && (!isObject(value) || value instanceof Date)) return value
  checkDepth(depth)
  if (isStep(value)) return toSpec(value)
  const form = specFormOf(value)
  if (form !== undefined) {
    const item = { [form.name]: toData([], form.argument ?? null, option, depth + 1) }
    if (typeof value !== 'function') return item
    if (takesText(place)) return form.argument
    // Directly under `by`, `{ expr }` would name a key. A list of one gives the same rows.
    return place.includes(selector) && !takesExpr(place) ? [item] : item
  }
  if (!isList(value) && !isPlainObject(value))
    throw badOption(option, `holds ${describe(value)}, which a spec cannot`)
  return mapInside(place, isList(value) ? value : writtenFields(value), (inner, each, name) =>
    toData(inner, each, depth === 0 ? (name ?? option) : option, depth + 1),
  )
}

function writtenFields(value: Fields): Fields {
  const { matches, flags } = value
  const fields =
    matches instanceof RegExp
      ? { ...value, matches: matches.source, flags: flags ?? matches.flags }
      : value
  return recordOf(fieldEntries(fields).filter(([, inner]) => inner !== undefined))
}
