import { createStep, type Step } from '../engine/step.js'
import type { By, CheckBy } from '../key/by-types.js'
import { readOptions } from '../option/check.js'
import type { CheckPath, CheckSelector, Selector } from '../path/check-types.js'
import { readDefinitePath } from '../path/selector.js'
import type { Exploded } from './explode.js'
import { gatherItems, type GroupRow } from './group.js'
import { explodeInto } from './partial-rows.js'

/**
 * Turns groups inside out: opens the list at `from` as `explode` does, then groups by a new key.
 * In `by` and `value`, the path `from` means one item. Emits at the end of input, and keeps every
 * item until then.
 *
 * @example
 * regroup({ from: 'tags', by: { tag: 'tags' }, value: 'title', as: 'posts' })
 */
export function regroup<
  T,
  const B extends By<Exploded<T, From>>,
  const From extends string = 'items',
  const Value extends Selector<Exploded<T, From>> = Selector<Exploded<T, From>>,
  const As extends string = 'items',
>(options: {
  readonly from?: From & CheckPath<T, From>
  readonly by: B & CheckBy<Exploded<T, From>, B>
  readonly value?: Value & CheckSelector<Exploded<T, From>, Value>
  readonly as?: As
}): Step<T, GroupRow<Exploded<T, From>, B, Value, As>> {
  return createStep('regroup', options, () => {
    const { from = 'items', ...rest } = readOptions(options, ['from', 'by', 'value', 'as'])
    return explodeInto(readDefinitePath('from', from), gatherItems(rest))
  })
}
