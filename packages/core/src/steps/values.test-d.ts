import { Long, ObjectId } from 'bson'
import { Decimal } from 'decimal.js'
import { DateTime } from 'luxon'
import { expectTypeOf, test } from 'vitest'
import {
  agg,
  aggregate,
  assign,
  cast,
  chain,
  configure,
  deepGet,
  defineStep,
  get,
  lookup,
  orderBy,
  run,
  unpivot,
  where,
  type Step,
} from '../index.js'

type Click = { kind: 'click'; x: number; meta: { v: 1 } }
type Key = { kind: 'key'; code: string; meta: { v: 2 } }
type Idle = { kind: 'idle'; meta: { v: 2 } }
type Event = Click | Key | Idle
declare const events: Event[]
declare const users: { id: number; email?: string | null; home?: { city: string | null } }[]
declare const orders: { id: ObjectId; total: Decimal; at: DateTime; n: Long; day: string }[]

test('where narrows on a discriminant', () => {
  expectTypeOf(run(events, where({ kind: 'click' }))).toEqualTypeOf<Click[]>()
  expectTypeOf(run(events, where({ kind: { eq: 'key' } }))).toEqualTypeOf<Key[]>()
  expectTypeOf(run(events, where({ kind: { ne: 'key' } }))).toEqualTypeOf<(Click | Idle)[]>()
  expectTypeOf(run(events, where({ kind: { in: ['key', 'idle'] } }))).toEqualTypeOf<
    (Key | Idle)[]
  >()
  expectTypeOf(run(events, where({ kind: { notIn: ['key', 'idle'] } }))).toEqualTypeOf<Click[]>()
  expectTypeOf(run(events, where({ 'meta.v': 1 }))).toEqualTypeOf<Click[]>()
  expectTypeOf(run(events, where({ anyOf: [{ kind: 'key' }, { x: 1 }] }))).toEqualTypeOf<
    (Click | Key)[]
  >()
  expectTypeOf(run(events, chain(where({ kind: 'click' }), deepGet('x')))).toEqualTypeOf<number[]>()
})

test('where narrows nothing that it cannot be sure of', () => {
  const kind = 'key' as Event['kind']
  const flag = true as boolean
  expectTypeOf(run(events, where({ kind }))).toEqualTypeOf<Event[]>()
  expectTypeOf(run(events, where({ kind: { ne: kind } }))).toEqualTypeOf<Event[]>()
  expectTypeOf(run(events, where({ not: { kind: 'key' } }))).toEqualTypeOf<Event[]>()
  expectTypeOf(run(users, where({ email: { defined: flag } }))).toEqualTypeOf<typeof users>()
  expectTypeOf(run(users, where({ id: null }))).toEqualTypeOf<typeof users>()
  const optional: { kind?: 'key' } = {}
  expectTypeOf(run(events, where(optional))).toEqualTypeOf<Event[]>()
  const days: { day: '2024-01-01' }[] = []
  expectTypeOf(run(days, where({ day: { gt: '2023' } }))).toEqualTypeOf<typeof days>()
})

test('where narrows on defined', () => {
  expectTypeOf(
    run(users, chain(where({ email: { defined: true } }), deepGet('email'))),
  ).toEqualTypeOf<string[]>()
  expectTypeOf(
    run(users, chain(where({ 'home.city': { defined: true } }), deepGet('home'))),
  ).toEqualTypeOf<{ city: string }[]>()
  expectTypeOf(run(events, where({ code: { defined: true } }))).toEqualTypeOf<Key[]>()
  class Account {
    private readonly id = 1
    email?: string
  }
  const [account] = run([new Account()], where({ email: { defined: true } }))
  expectTypeOf(account!).toExtend<Account>()
  expectTypeOf(account!.email).toEqualTypeOf<string>()
  expectTypeOf(run([1, null], where({ $: { defined: true } }))).toEqualTypeOf<number[]>()
})

test('a step of your own keeps the type of the record', () => {
  const changes = defineStep('changes', <T>(path: string) => ({
    reads: [path],
    create: () => ({ last: undefined as unknown }),
    push(record: T, state: { last: unknown }) {
      const value = get(record, path)
      if (value === state.last) return []
      state.last = value
      return [record]
    },
  }))
  expectTypeOf(run(events, changes('kind'))).toEqualTypeOf<Event[]>()
  expectTypeOf(run(users, chain(changes('id'), deepGet('id')))).toEqualTypeOf<number[]>()

  const pairs = defineStep('pairs', <T>() => ({ push: (record: T) => [{ record }] }))
  expectTypeOf(run([1], pairs())).toEqualTypeOf<{ record: number }[]>()
})

test('a step of your own can also be typed by its state, its annotation or its arguments', () => {
  const counted = defineStep('counted', () => ({
    create: () => ({ n: 0 }),
    push: (click: Click, state) => [click.x + state.n],
    flush: (state) => [state.n],
  }))
  expectTypeOf(counted()).toEqualTypeOf<Step<Click, number>>()
  const annotated: () => Step<Click, number> = defineStep('x', () => ({
    push: (click) => [click.x],
  }))
  const explicit = defineStep<Click, number>('x', () => ({ push: (click) => [click.x] }))
  expectTypeOf(explicit).toEqualTypeOf(annotated)
  // @ts-expect-error not the state that create gives
  defineStep('x', () => ({ create: () => 1, push: (_: Click, state: string) => [state] }))
})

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

test('lists of keys, and nested kept paths', () => {
  const from = [{ a: 1, b: 'x', price: 2 }]
  const [row] = run(
    users,
    lookup({ from, key: ['a', 'b'], on: ['id', 'email'], value: 'price', as: 'price' }),
  )
  expectTypeOf(row!.price).toEqualTypeOf<number | undefined>()
  // @ts-expect-error misspelt
  run(users, lookup({ from, key: ['a', 'c'], on: ['id', 'email'], as: 'x' }))
  const [long] = run([{ a: { b: 1 }, x: 5 }], unpivot({ keep: ['a.b'] }))
  expectTypeOf(long!.a).toEqualTypeOf<{ b: number }>()
})

test('the mean and the quantiles of text are numbers', () => {
  const rows = run(
    [{ v: '1.5' }],
    aggregate({
      fields: { a: agg.mean('v'), b: agg.median('v'), c: agg.quantile({ of: 'v', p: 0.9 }) },
    }),
  )
  expectTypeOf(rows).toEqualTypeOf<{ a: number | null; b: number | null; c: number | null }[]>()
})
