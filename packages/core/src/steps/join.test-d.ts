import { expectTypeOf, test } from 'vitest'
import { chain, input, join, run, select } from '../index.js'

type Order = { id: number; at: Date; shop: string }
type Payment = { orderId: number; at: Date; shop: string }
declare const both: ({ left: Order } | { right: Payment })[]

test('only an outer join has a nullable side', () => {
  const on = { left: 'id', right: 'orderId' } as const
  expectTypeOf(run(both, join({ on }))).toEqualTypeOf<{ left: Order; right: Payment }[]>()
  expectTypeOf(run(both, join({ on, kind: 'left' }))).toEqualTypeOf<
    { left: Order; right: Payment | null }[]
  >()
  expectTypeOf(run(both, join({ on, kind: 'full' }))).toEqualTypeOf<
    { left: Order | null; right: Payment | null }[]
  >()
})

test('the sides of one mixed stream keep their types', () => {
  const mixed: { order?: Order; payment?: Payment | null }[] = []
  const step = chain(
    input<(typeof mixed)[number]>(),
    select({ left: 'order', right: 'payment' }),
    join({ on: ['shop', 'at'], time: 'at', within: { after: '1h' }, partitions: { by: 'shop' } }),
  )
  expectTypeOf(run(mixed, step)).toEqualTypeOf<{ left: Order; right: Payment }[]>()
})

test('a function gets its own side, or either', () => {
  run(both, join({ on: { left: (order) => order.id, right: (payment) => payment.orderId } }))
  run(both, join({ on: (either) => expectTypeOf(either).toEqualTypeOf<Order | Payment>() }))
})

test('paths are checked against each side', () => {
  // @ts-expect-error A payment has no id.
  run(both, join({ on: 'id' }))
  // @ts-expect-error The sides are swapped.
  run(both, join({ on: { left: 'orderId', right: 'id' } }))
  // @ts-expect-error There is no such field.
  run(both, join({ on: 'shop', time: 'when', within: '1h' }))
  // @ts-expect-error There is no such kind.
  run(both, join({ on: 'shop', kind: 'right' }))
})
