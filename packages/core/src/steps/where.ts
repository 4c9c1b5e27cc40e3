import type { Meeting } from '../condition/narrow-types.js'
import { readCondition } from '../condition/read-condition.js'
import type { CheckCondition, Condition } from '../condition/types.js'
import { passing } from '../engine/field-facts.js'
import { NOTHING } from '../engine/stage.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'

/** A type guard narrows the records that pass, and so does a condition on a tag or on `defined`. */
type Narrowed<T, C> = C extends ((record: T) => record is infer Kept extends T)
  ? Kept
  : C extends (record: never) => unknown
    ? T
    : Meeting<T, C>

/**
 * Keeps the records that meet a condition, or for which a function is true. Emits at once, and
 * keeps nothing.
 *
 * @example
 * where({ status: { lt: 400 }, 'tags[*]': 'sale' })
 */
export function where<
  T,
  const C extends Condition | ((record: T) => unknown) = Condition | ((record: T) => unknown),
>(condition: C & CheckCondition<T, C>): Step<T, Narrowed<T, C>> {
  return createStep('where', condition, () => {
    const { holds, reads, compares } = readCondition('condition', condition)
    return eachRecord({ ...passing(reads), compares }, (record) =>
      holds(record) ? record : NOTHING,
    )
  })
}
