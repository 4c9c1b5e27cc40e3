import {
  agg,
  aggregate,
  assign,
  chain,
  input,
  mapEach,
  orderBy,
  rekey,
  run,
  select,
  where,
} from '@keyfold/core'
import { expectTypeOf, test } from 'vitest'
import { expr } from './expr.js'

const sales = [{ qty: 1, price: 2 }]
type Sale = (typeof sales)[number]

test('an expression fits where a function does, and leaves the record its type', () => {
  const step = chain(input<Sale>(), where(expr('qty > 0')), orderBy({ desc: expr('qty') }))
  expectTypeOf(run(sales, step)).toEqualTypeOf<Sale[]>()
  expectTypeOf(run(sales, rekey({ map: expr<string>('upper($)') }))).toEqualTypeOf<
    Record<string, number>[]
  >()
})

test('its result is unknown unless it is stated', () => {
  expectTypeOf(run(sales, mapEach(expr('qty')))).toEqualTypeOf<unknown[]>()
  expectTypeOf(run(sales, select({ a: expr('qty') }))).toEqualTypeOf<{ a?: unknown }[]>()
  expectTypeOf(run(sales, assign({ total: expr<number>('qty * price') }))).toEqualTypeOf<
    { qty: number; price: number; total: number }[]
  >()
  const fields = { sold: agg.sum(expr<number>('qty * price')) }
  expectTypeOf(
    run(sales, aggregate({ by: { big: expr<boolean>('qty > 9') }, fields })),
  ).toEqualTypeOf<{ big: boolean; sold: number | null }[]>()
  expectTypeOf(run(sales, aggregate({ fields: { sold: agg.sum(expr('qty')) } }))).toExtend<
    { sold: number | bigint | null }[]
  >()
})
