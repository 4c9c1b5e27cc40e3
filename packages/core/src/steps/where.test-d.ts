import { expectTypeOf, test } from 'vitest'
import {
  events,
  hits,
  users,
  type Click,
  type Event,
  type Hit,
  type Idle,
  type Key,
} from '../../../../test/step-fixtures.js'
import { chain, deepGet, run, where } from '../index.js'

test('where checks paths, operators and values, and narrows by a guard', () => {
  expectTypeOf(
    run(hits, where({ status: { lt: 400 }, 'request.method': 'GET', 'tags[*]': { in: ['a'] } })),
  ).toEqualTypeOf<Hit[]>()
  run(hits, where({ anyOf: [{ at: { gt: '2024-01-01' } }, { not: { timing: { exists: true } } }] }))
  expectTypeOf(
    run(
      hits,
      where((hit) => hit.status > 1),
    ),
  ).toEqualTypeOf<Hit[]>()
  expectTypeOf(
    run(
      [1, 'a'],
      where((x) => typeof x === 'string'),
    ),
  ).toEqualTypeOf<string[]>()
  // @ts-expect-error misspelt
  run(hits, where({ statos: 200 }))
  // @ts-expect-error misspelt
  run(hits, where({ anyOf: [{ status: 1 }, { statos: 200 }] }))
  // @ts-expect-error no such operator
  run(hits, where({ status: { less: 400 } }))
  // @ts-expect-error no such method
  run(hits, where({ 'request.method': 'PUT' }))
  // @ts-expect-error text is never above a number
  run(hits, where({ status: { gt: '1' } }))
})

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
