import { expectTypeOf, test } from 'vitest'
import { agg, aggregate, cast, chain, run, type ExactDecimal } from '../index.js'

declare const orders: { id: string; price: string; tip?: number | ExactDecimal }[]

test('the casts, and sums of their results', () => {
  expectTypeOf(run(orders, cast({ id: 'bigint' }))[0]!.id).toEqualTypeOf<bigint>()
  const [totals] = run(
    orders,
    chain(
      cast({ price: 'decimal' }),
      aggregate({
        fields: {
          a: agg.sum('price'),
          b: agg.decimalSum('price'),
          c: agg.decimalSum('tip'),
          d: agg.max('price'),
        },
      }),
    ),
  )
  expectTypeOf(totals!).toEqualTypeOf<{
    a: ExactDecimal | null
    b: ExactDecimal | null
    c: ExactDecimal | number | null
    d: ExactDecimal | null
  }>()
})
