import { describe, expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import { aggregate, defineAggregator, KeySet } from '../index.js'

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
