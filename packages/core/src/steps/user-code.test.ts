import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { outcome, thrownBy } from '../../../../test/support.js'
import { neededPaths } from '../engine/needed-paths.js'
import { keyPaths } from '../engine/step.js'
import {
  agg,
  aggregate,
  assign,
  batch,
  chain,
  defineAggregator,
  defineStep,
  group,
  KeySet,
  limit,
  mapEach,
  omit,
  orderBy,
  run,
  select,
  validate,
  where,
} from '../index.js'

describe('a promise', () => {
  const steps = {
    assign: (f: never) => assign({ x: f }),
    select: (f: never) => select({ x: f }),
    where: (f: never) => where(f),
    group: (f: never) => group({ by: f }),
    orderBy: (f: never) => orderBy(f),
    list: (f: never) => aggregate({ fields: { x: agg.list(f) } }),
  }

  test.each(Object.entries(steps))('is refused by %s', (_, build) => {
    expect(() => build((async () => 1) as never)).toThrow('steps never await')
    const failing = build((() => Promise.reject(new Error('late'))) as never)
    expect(() => outcome([{}], failing)).toThrow('steps never await')
  })

  test('is passed on by mapEach, but not to a step that would look inside it', async () => {
    const fetched = mapEach(async (id) => ({ id }))
    const [promises] = run([1], chain(fetched, batch(2)))
    expect(await Promise.all(promises!)).toEqual([{ id: 1 }])
    expect(() => chain(fetched, limit(1), where({ id: 1 } as never))).toThrow('steps never await')
  })
})

describe('a schema', () => {
  test.each([
    ['zod', z.string().transform((text) => JSON.parse(text))],
    [
      'valibot',
      v.pipe(
        v.string(),
        v.transform((text) => JSON.parse(text)),
      ),
    ],
  ])('of %s whose transform throws rejects that one record', (_, schema) => {
    const { rows, rejects } = outcome(['1', '{', '2'], validate({ schema }))
    expect(rows).toEqual([1, 2])
    expect(rejects).toMatchObject([{ record: '{', cause: expect.any(SyntaxError) }])
  })

  test('may give null for no issues', () => {
    const schema = { '~standard': { validate: (value: unknown) => ({ value, issues: null }) } }
    expect(run([1], validate({ schema }))).toEqual([1])
  })
})

describe('a copy of an instance', () => {
  const tokens = new WeakMap<object, string>()
  class Account {
    readonly #password = 'secret'
    name = 'Ada'
    age = 36
    constructor() {
      tokens.set(this, 'token')
    }
    get password() {
      return this.#password
    }
    get token() {
      return tokens.get(this)
    }
    get greeting() {
      return `Hi, ${this.name}`
    }
  }

  test('shows no more fields than the instance did, and its getters still work', () => {
    const step = chain(assign({ name: { value: 'Bo' } }), omit(['age']))
    const [row] = outcome([new Account()], step).rows
    expect(JSON.stringify(row)).toBe('{"name":"Bo"}')
    expect([row.password, row.token, row.greeting]).toEqual(['secret', 'token', 'Hi, Bo'])
  })

  test('keeps an omitted getter hidden through later steps', () => {
    const step = chain(omit(['password', 'greeting']), assign({ x: { value: 1 } }))
    const [row] = outcome([new Account()], step).rows
    expect([row.password, row.greeting]).toEqual([undefined, undefined])
  })
})

describe('rows of a running aggregate never change', () => {
  function running(definition: object) {
    const own = defineAggregator('own', { merge: (a: any) => a, ...definition } as never)
    return outcome([1, 2], aggregate({ running: true, fields: { own: own() } })).rows
  }

  test('when the result is the state, or holds a part of it', () => {
    const create = () => ({ seen: new Map([['all', []]]) })
    const add = (state: any, n: number) => (state.seen.get('all').push(n), state)
    const rows = running({ create, add, result: (state: any) => ({ inner: state.seen }) })
    expect(rows.map(({ own }) => own.inner.get('all'))).toEqual([[1], [1, 2]])
  })

  test.each([Set, KeySet])('when the state is a %o', (Kind: any) => {
    const add = (state: Set<number>, n: number) => state.add(n)
    const rows = running({ create: () => new Kind(), add, result: (state: unknown) => state })
    expect(rows.map(({ own }) => own.size)).toEqual([1, 2])
  })

  test('when the state is an instance', () => {
    class Open {
      total = 0
    }
    class Sealed {
      #total
      constructor(total = 0) {
        this.#total = total
      }
      get total() {
        return this.#total
      }
      set total(total) {
        this.#total = total
      }
    }
    const shared = { add: (s: Open, n: number) => ((s.total += n), s), result: (s: Open) => s }
    const saved = { save: (s: Sealed) => s.total, load: (total: number) => new Sealed(total) }
    for (const own of [{ create: () => new Open() }, { create: () => new Sealed(), ...saved }]) {
      expect(running({ ...shared, ...own }).map((row) => row.own.total)).toEqual([1, 3])
    }
  })
})

describe('defineStep', () => {
  const own = defineStep('own', (reads?: string[]) => ({ reads, push: (record) => [record] }))
  const count = aggregate({ by: 'k', fields: { n: agg.sum('n') } })

  test('can declare the paths that it reads', () => {
    expect(neededPaths(chain(own(), count))).toBeUndefined()
    expect(neededPaths(chain(own(['a']), count))).toEqual([['a'], ['k'], ['n']])
    expect(keyPaths(chain(own(['a']), count))).toEqual([['k']])
  })

  test('has them checked', () => {
    expect(thrownBy(() => own(['a['])).code).toBe('bad-path')
  })
})
