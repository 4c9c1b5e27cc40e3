import { linksOf, type AnyStep } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { badOption, inStep } from '../option/check.js'
import { specFormOf } from '../option/spec-form.js'
import { checkDepth } from '../value/depth.js'
import { fieldEntries, recordOf } from '../value/fields.js'
import { isList, isObject, isPlainObject } from '../kind/kinds.js'
import type { Spec } from './from-spec.js'

/**
 * The spec from which `fromSpec` builds the same pipeline. Throws for a step that holds a function,
 * a schema or a `Map`. Dates and bigints in options stay as they are.
 *
 * @example
 * toSpec(chain(where({ ok: true }), limit(5))) // [{ where: { ok: true } }, { limit: 5 }]
 */
export function toSpec(step: AnyStep): Spec {
  return linksOf(step)
    .filter((link) => !link.isContinuation)
    .map(({ name, argument }) => ({
      [name]: inStep(name, () => toData(argument ?? null, name, 0)),
    }))
}

function toData(value: unknown, option: string, depth: number): unknown {
  if (typeof value !== 'function' && (!isObject(value) || value instanceof Date)) return value
  checkDepth(depth)
  const form = specFormOf(value)
  if (form !== undefined) return { [form.name]: toData(form.argument ?? null, option, depth + 1) }
  if (isList(value)) return value.map((item) => toData(item, option, depth + 1))
  if (!isPlainObject(value))
    throw badOption(option, `holds ${describe(value)}, which a spec cannot`)
  const { matches, flags } = value
  const fields =
    matches instanceof RegExp
      ? { ...value, matches: matches.source, flags: flags ?? matches.flags }
      : value
  return recordOf(
    fieldEntries(fields)
      .filter(([, inner]) => inner !== undefined)
      .map(([name, inner]) => [name, toData(inner, depth === 0 ? name : option, depth + 1)]),
  )
}
