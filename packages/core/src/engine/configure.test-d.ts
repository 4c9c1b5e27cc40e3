import { ObjectId } from 'bson'
import { Decimal } from 'decimal.js'
import { DateTime } from 'luxon'
import { expectTypeOf, test } from 'vitest'
import { agg, aggregate, chain, configure, run, where } from '../index.js'

test('configure types a definition by its class', () => {
  class Money {
    readonly cents = 0
    format() {
      return `${this.cents}`
    }
  }
  const prices = [{ price: new Money(), plain: { cents: 0 } }]
  run(prices, chain(where({ price: new Money() }), where({ price: { gt: new Money() } })))
  expectTypeOf(run(prices, aggregate({ fields: { most: agg.max('price') } }))).toEqualTypeOf<
    { most: Money | null }[]
  >()
  // @ts-expect-error plain data has no order
  run(prices, aggregate({ fields: { most: agg.max('plain') } }))
  run(prices, aggregate({ fields: { most: agg.max((row) => row.price.cents) } }))
  configure({
    types: { Decimal, ObjectId, DateTime, Money: { class: Money, key: (money) => money.cents } },
  })
  // @ts-expect-error misspelt
  configure({ types: { Money: { class: Money, key: (money) => money.cent } } })
  // @ts-expect-error misspelt
  configure({ types: { Money: { class: Money, ordre: () => 1 } } })
})
