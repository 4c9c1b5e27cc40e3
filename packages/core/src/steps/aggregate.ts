import { readAggregator, type Aggregator } from '../aggregators/aggregator.js'
import { freely, ifItWasGiven } from '../engine/saved-state.js'
import { createStep, type Step } from '../engine/step.js'
import { readBy } from '../key/by.js'
import type { By, CheckBy, KeyFields } from '../key/by-types.js'
import { readFields, readOptions } from '../option/check.js'
import type { Duration } from '../option/duration.js'
import type { Simplify } from '../path/types.js'
import { fieldEntries } from '../record/fields.js'
import { Grouping } from '../table/grouping.js'
import type { CheckWindow, Window, WindowFields } from '../window/types.js'
import { keyedRows } from './keyed-rows.js'

type AggregateRow<T, B, Results, W> = Simplify<
  (By<T> extends B ? unknown : KeyFields<T, B>) & {
    -readonly [Name in keyof Results]: Results[Name]
  } & WindowFields<W>
>

/**
 * One row for each key, with a field for each aggregator; without `by`, one row, even for no input.
 * Emits at the end of input, in first-seen order, unless it is `sorted`, `running` or has a
 * `window`. Keeps each key's accumulators, never its records.
 *
 * @example
 * aggregate({ by: 'request.url', fields: { hits: agg.count(), ms: agg.mean('timing.ms') } })
 */
export function aggregate<
  T,
  Results,
  const B extends By<T> = By<T>,
  const W extends Window<T> = Window<T>,
>(options: {
  readonly by?: B & CheckBy<T, B>
  // Spelt out here, not as a constraint: only then does `T` reach the aggregators' own paths.
  readonly fields: { readonly [Name in keyof Results]: Aggregator<T, Results[Name]> }
  /** Equal keys are adjacent, so a row is emitted when the key changes. */
  readonly sorted?: boolean
  readonly window?: W & CheckWindow<T, W>
  /** Emits the key's updated row after each record. */
  readonly running?: boolean
  /** With `running`: forgets a key that has not been seen for this long. */
  readonly expireAfter?: Duration
}): Step<T, AggregateRow<T, B, Results, W>> {
  return createStep('aggregate', options, () => {
    const given = readOptions(options, [
      'by',
      'fields',
      'sorted',
      'window',
      'running',
      'expireAfter',
    ])
    const fields = fieldEntries(readFields('fields', given.fields, '{ name: aggregator }'))
    const names = fields.map(([name]) => name)
    const reductions = fields.map(([name, field]) => readAggregator(`fields.${name}`, field))
    const grouping = new Grouping(readBy(given.by ?? []), reductions)
    const behavior = keyedRows(grouping, names, given, {
      reordersKeys: true,
      emptyField: grouping.emptyStates(names),
      adjustable: { fields: freely, expireAfter: ifItWasGiven },
    })
    return { ...behavior, summarizes: true }
  })
}
