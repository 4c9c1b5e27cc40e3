import { definitionOf, isAggregator } from '../aggregators/aggregator.js'
import { isStep, linksOf } from '../engine/step.js'
import { isList, isPlainObject } from '../kind/kinds.js'
import { specFormOf } from '../option/spec-form.js'
import { checkDepth } from '../record/depth.js'

/**
 * Whether a step holds a step or an aggregator that the user defined. Its spec then names code that
 * another thread lacks, and could be taken there for a built-in of the same name.
 */
export function holdsOwnCode(value: unknown, depth = 0): boolean {
  checkDepth(depth)
  const holds = (inner: unknown): boolean => holdsOwnCode(inner, depth + 1)
  if (isStep(value))
    return linksOf(value).some(({ isOwn, argument }) => isOwn === true || holds(argument))
  if (isAggregator(value) && definitionOf(value).isOwn === true) return true
  const form = specFormOf(value)
  if (form !== undefined) return holds(form.argument)
  return isList(value)
    ? value.some(holds)
    : isPlainObject(value) && Object.values(value).some(holds)
}
