import { readOptionalSelector } from '../aggregators/aggregator.js'
import { collecting } from '../aggregators/list.js'
import { freely } from '../engine/saved-state.js'
import { createStep, type Behavior, type Step } from '../engine/step.js'
import { readBy } from '../key/by.js'
import type { By, CheckBy, KeyFields } from '../key/by-types.js'
import { readOptions, readText } from '../option/check.js'
import type { CheckSelector, Selected, Selector } from '../path/check-types.js'
import type { Simplify } from '../path/types.js'
import { Grouping } from '../table/grouping.js'
import type { CheckWindow, Window, WindowFields } from '../window/types.js'
import { keyedRows } from './keyed-rows.js'

/** A group's key fields, and its list under the name `As`. */
export type GroupRow<T, B, Value, As extends string, W = undefined> = Simplify<
  KeyFields<T, B> & { [K in As]: Selected<T, Value>[] } & WindowFields<W>
>

const OPTIONS = ['by', 'value', 'as', 'sorted', 'window'] as const

/**
 * One row for each key, with its records, or the `value` of each, as `items`. Emits at the end of
 * input, in first-seen order, and keeps every item until then. With `sorted` or a `window`, it
 * emits and frees each group as that closes.
 *
 * @example
 * group({ by: 'team', value: 'name', as: 'members' })
 */
export function group<
  T,
  const B extends By<T>,
  const Value extends Selector<T> = Selector<T>,
  const As extends string = 'items',
  const W extends Window<T> = Window<T>,
>(options: {
  readonly by: B & CheckBy<T, B>
  readonly value?: Value & CheckSelector<T, Value>
  readonly as?: As
  /** Equal keys are adjacent, so a group is emitted when the key changes. */
  readonly sorted?: boolean
  readonly window?: W & CheckWindow<T, W>
}): Step<T, GroupRow<T, B, Value, As, W>> {
  return createStep('group', options, () => gatherItems(readOptions(options, OPTIONS)))
}

/** The behavior of {@link group}. Every record gives an item, even one whose value is missing. */
export function gatherItems(options: Partial<Record<(typeof OPTIONS)[number], unknown>>): Behavior {
  const { reads, read } = readOptionalSelector(options.value, 'value')
  const items = {
    reads,
    select: read,
    accept: (value: unknown) => value,
    reducer: {
      ...collecting((values) => values),
      detachedResult: (values: unknown[]) => values.slice(),
    },
  }
  const grouping = new Grouping(readBy(options.by), [items])
  const state = { reordersKeys: true, adjustable: { as: freely } }
  return keyedRows(grouping, [readText('as', options.as ?? 'items')], options, state, 'lists')
}
