import { resultSoFar, type Aggregator } from '../aggregators/aggregator.js'
import { extensionFor, type Extension } from '../analytic/extend.js'
import type { Analytic } from '../analytic/over.js'
import { readField } from '../analytic/read-field.js'
import { openWholeGroups } from '../analytic/whole-groups.js'
import { holding, type Open } from '../engine/carrier.js'
import { SORTS_RECORDS } from '../engine/divisible.js'
import { passing } from '../engine/field-facts.js'
import { freely, ifItWasGiven } from '../engine/saved-state.js'
import type { Context, Stage } from '../engine/stage.js'
import { createStep, type Behavior, type Step } from '../engine/step.js'
import { readBy } from '../key/by.js'
import type { By, CheckBy, CheckOrder, Order } from '../key/by-types.js'
import { readOrder } from '../key/order.js'
import { badOption, readFields, readOptions } from '../option/check.js'
import { readDuration, type Duration } from '../option/duration.js'
import { Query } from '../path/query.js'
import type { IsLoose, Simplify } from '../path/types.js'
import { fieldEntries } from '../record/fields.js'
import { openExpiring } from '../table/expiring-stage.js'
import { Grouping } from '../table/grouping.js'
import { restoringOrder } from '../table/restore-order.js'
import { watchingOrder } from '../watch/text-order.js'

/** The record with the new fields. Of a record that the compiler cannot see, it sees no more after. */
type AnnotatedRow<T, Results> =
  IsLoose<T> extends true
    ? unknown
    : T extends unknown
      ? Simplify<
          { [Name in keyof T as Exclude<Name, keyof Results>]: T[Name] } & {
            -readonly [Name in keyof Results]: Results[Name]
          }
        >
      : never

/**
 * Adds fields to each record, from the other records of its key, and keeps the input's order. A
 * field is an aggregator, over the whole group, or one of `over`. Without `order`, and with only
 * fields that look back, it emits at once and keeps a small state for each key. Otherwise it emits
 * at the end of input, and keeps every record.
 *
 * @example
 * annotate({ by: 'meter', fields: { before: over.lag('kwh'), total: agg.sum('kwh') } })
 */
export function annotate<
  T,
  Results,
  const B extends By<T> = By<T>,
  const O extends Order<T> = Order<T>,
>(options: {
  readonly by?: B & CheckBy<T, B>
  /** The order in which the fields see a group's records. Default: that of the input. */
  readonly order?: O & CheckOrder<T, O>
  readonly fields: {
    readonly [Name in keyof Results]: Aggregator<T, Results[Name]> | Analytic<T, Results[Name]>
  }
  /** If it emits at once: forgets a key that has not been seen for this long. */
  readonly expireAfter?: Duration
}): Step<T, AnnotatedRow<T, Results>> {
  return createStep('annotate', options, (): Behavior[] => {
    const given = readOptions(options, ['by', 'order', 'fields', 'expireAfter'])
    const fields = fieldEntries(readFields('fields', given.fields, '{ name: field }')).map(
      ([name, field]) => readField(name, field),
    )
    const ordering = given.order === undefined ? undefined : readOrder('order', given.order)
    const rank = fields.find(({ kind }) => kind === 'rank')
    if (rank !== undefined && ordering === undefined) {
      throw badOption(`fields.${rank.name}`, 'needs "order" to rank by; index counts without one')
    }
    const grouping = new Grouping(
      readBy(given.by ?? []),
      fields.map(({ reduction }) => reduction),
    )
    const extension = extensionFor(fields)
    const facts = passing(
      [...grouping.reads, ...(ordering?.queries ?? [])],
      fields.map(({ name }) => new Query([name])),
    )
    const state = { reordersKeys: true, adjustable: { fields: freely, expireAfter: ifItWasGiven } }

    const { expireAfter } = given
    if (ordering === undefined && fields.every(({ kind }) => kind === 'so far')) {
      const life = expireAfter === undefined ? Infinity : readDuration('expireAfter', expireAfter)
      const emptyField = grouping.emptyStates(fields.map(({ name }) => name))
      const open: Open = (context) => openLookingBack(grouping, extension, life, context)
      return [{ ...facts, emits: 'at once', state: { ...state, emptyField }, open }]
    }
    if (expireAfter !== undefined) {
      throw badOption('expireAfter', 'needs fields that only look back, and no "order"')
    }
    const plan = { ...extension, fields, ordering }
    const whole: Behavior = {
      ...facts,
      emits: 'at the end',
      divides: SORTS_RECORDS,
      state,
      watchers: ordering && watchingOrder(ordering),
      ...holding((carrier) => (context) => openWholeGroups(grouping, plan, carrier, context)),
    }
    return [whole, restoringOrder()]
  })
}

function openLookingBack(
  grouping: Grouping,
  { check, extend }: Extension,
  life: number,
  context: Context,
): Stage {
  const { reducers } = grouping
  const stage = openExpiring(grouping, life, context, ({ states }, _, record) =>
    extend(
      record,
      reducers.map((reducer, at) => resultSoFar(reducer, states[at], context.warn)),
    ),
  )
  return {
    ...stage,
    push(record) {
      check(record)
      return stage.push(record)
    },
  }
}
