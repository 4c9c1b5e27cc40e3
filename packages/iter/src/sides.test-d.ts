import { join, run } from '@keyfold/core'
import { expectTypeOf, test } from 'vitest'
import { iterate } from './iterate.js'
import { sides } from './sides.js'

type Order = { id: number }
type Payment = { orderId: number }
declare const orders: Order[]
declare const payments: Payment[]
declare const livePayments: AsyncIterable<Payment>

test('sides keeps the types for join', () => {
  const on = { left: 'id', right: 'orderId' } as const
  expectTypeOf(run(sides(orders, payments), join({ on }))).toEqualTypeOf<
    { left: Order; right: Payment }[]
  >()
  expectTypeOf(iterate(sides(orders, livePayments), join({ on, kind: 'left' }))).toEqualTypeOf<
    AsyncGenerator<{ left: Order; right: Payment | null }, void, undefined>
  >()
  // @ts-expect-error An asynchronous side makes the whole asynchronous.
  run(sides(orders, livePayments), join({ on }))
})
