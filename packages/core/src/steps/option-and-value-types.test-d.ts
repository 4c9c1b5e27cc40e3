import { Long, ObjectId } from 'bson'
import { Decimal } from 'decimal.js'
import { DateTime } from 'luxon'
import { expectTypeOf, test } from 'vitest'
import { agg, aggregate, assign, cast, orderBy, run, where } from '../index.js'

declare const orders: { id: ObjectId; total: Decimal; at: DateTime; n: Long; day: string }[]

test('misspelt options do not compile', () => {
  // @ts-expect-error misspelt
  run(orders, cast({ day: { type: 'date', timezone: 'UTC' } }))
  // @ts-expect-error misspelt
  run(orders, assign({ x: { value: 1, vaule: 2 } }))
  // @ts-expect-error misspelt
  run(orders, orderBy([{ desc: 'day', nulls: 'day' }]))
  // @ts-expect-error misspelt
  run(orders, aggregate({ fields: {}, window: { size: '1d', timezone: 'UTC' } }))
  // @ts-expect-error misspelt
  run(orders, aggregate({ fields: {}, window: { gap: '1m', latenes: '1m' } }))
})

test("other libraries' values", () => {
  run(orders, where({ total: { gt: 10 }, n: 5, at: { lt: '2024-01-01', gte: DateTime.now() } }))
  run(orders, where({ total: new Decimal(1), id: new ObjectId(), day: { gt: new Date() } }))
  run(orders, where({ id: { gt: new ObjectId() }, at: DateTime.now(), n: Long.ONE }))
  const fields = run(
    orders,
    aggregate({
      fields: {
        sum: agg.decimalSum('total'),
        most: agg.max('total'),
        at: agg.min('at'),
        n: agg.median('n'),
        day: agg.max('day'),
        ids: agg.approxDistinct('id'),
        p: agg.approxQuantile({ of: 'total', p: 0.5 }),
      },
    }),
  )[0]!
  expectTypeOf(fields).toEqualTypeOf<{
    sum: number | null
    most: Decimal | null
    at: DateTime | null
    n: number | bigint | null
    day: number | bigint | string | null
    ids: number
    p: number | null
  }>()
  // @ts-expect-error not a number
  run(orders, aggregate({ fields: { n: agg.sum('id') } }))
})
