import { expectTypeOf, test } from 'vitest'
import {
  agg,
  aggregate,
  batch,
  chain,
  input,
  join,
  live,
  run,
  select,
  top,
  type Change,
} from '../index.js'

interface Order {
  id: number
  shop: string
  price: number
  status: 'open' | 'cancelled'
}
interface Shop {
  name: string
  city: string
  isClosed: boolean
}
interface Total {
  shop: string
  total: number | null
}
declare const orders: Order[]

test('changes and rows have the exact types of the step', () => {
  const changes = run(
    orders,
    live({
      key: 'id',
      deleted: { status: 'cancelled' },
      step: aggregate({ by: 'shop', fields: { total: agg.sum('price') } }),
    }),
  )
  expectTypeOf(changes).toEqualTypeOf<Change<Total>[]>()
  expectTypeOf(changes[0]!).toEqualTypeOf<{
    key: string
    before: Total | null
    after: Total | null
  }>()

  const lists = run(
    orders,
    live({
      key: (order) => order.id,
      deleted: (order) => order.price < 0,
      step: chain(
        aggregate({ by: 'shop', fields: { total: agg.sum('price') } }),
        top({ n: 3, order: { desc: 'total' } }),
      ),
      emit: 'rows',
    }),
  )
  expectTypeOf(lists).toEqualTypeOf<Total[][]>()
})

test('the step is given the rows inside lists and changes', () => {
  const rows = run(
    orders,
    chain(
      batch(100),
      live({ key: ['id', 'shop'], step: select(['shop', 'price']) }),
      live({ step: aggregate({ by: 'shop', fields: { total: agg.sum('price') } }), emit: 'rows' }),
    ),
  )
  expectTypeOf(rows).toEqualTypeOf<Total[][]>()
})

test('a step that is kept in a variable gives the view its type', () => {
  const step = chain(input<Order>(), aggregate({ by: 'shop', fields: { total: agg.sum('price') } }))
  expectTypeOf(run(orders, live({ key: 'id', step }))).toEqualTypeOf<Change<Total>[]>()
  const view = live({ key: 'id', step })
  expectTypeOf(run(orders, view)).toEqualTypeOf<Change<Total>[]>()
  expectTypeOf(run([orders], view)).toEqualTypeOf<Change<Total>[]>()
  // @ts-expect-error These are no orders.
  run([{ id: 1 }], view)
})

test('the sides of a join have their own keys and conditions, or bring changes', () => {
  type Pair = { left: Order; right: Shop | null }
  const sides = [] as ({ left: Order } | { right: Shop })[]
  const pairs = run(
    sides,
    live({
      key: { left: 'id', right: 'name' },
      deleted: { left: { status: 'cancelled' }, right: (shop) => shop.isClosed },
      step: join({ on: { left: 'shop', right: 'name' }, kind: 'left' }),
    }),
  )
  expectTypeOf(pairs).toEqualTypeOf<Change<Pair>[]>()

  const transactions = [] as ({ left: Change<Order> } | { right: Change<Shop> })[][]
  const fromChanges = run(
    transactions,
    live({ step: join({ on: { left: 'shop', right: 'name' }, kind: 'left' }) }),
  )
  expectTypeOf(fromChanges).toEqualTypeOf<Change<Pair>[]>()

  // @ts-expect-error Only orders have an id.
  run(sides, live({ key: 'id', step: join({ on: { left: 'shop', right: 'name' } }) }))
})

test('wrong paths and values do not compile', () => {
  // @ts-expect-error No such key.
  run(orders, live({ key: 'idd', step: select(['shop']) }))
  // @ts-expect-error No such status.
  run(orders, live({ key: 'id', deleted: { status: 'gone' }, step: select(['shop']) }))
  // @ts-expect-error No such field.
  run(orders, live({ key: 'id', step: aggregate({ fields: { total: agg.sum('prise') } }) }))
  // @ts-expect-error No such form.
  run(orders, live({ key: 'id', step: select(['shop']), emit: 'list' }))
})
