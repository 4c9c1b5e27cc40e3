import { describe, expect, test } from 'vitest'
import { outcome, range } from '../../../../test/support.js'
import { compile } from '../codegen/compile.js'
import { assign, omit, run } from '../index.js'
import { Draft } from '../path/draft.js'
import { Query } from '../path/query.js'
import { reachOf } from './reach.js'
import { Rebuilder } from './rebuilder.js'

/** How often omitting `a` from the records goes the plain way, and how many shapes are compiled. */
function effortFor(records: readonly unknown[]) {
  const effort = { plain: 0, compiled: 0 }
  const withoutA = (record: unknown) => {
    const draft = new Draft(record)
    draft.remove(['a'])
    return draft.finish()
  }
  const { push } = new Rebuilder(
    reachOf([new Query('a')]),
    (record) => (effort.plain++, withoutA(record)),
    (model) => (effort.compiled++, withoutA(model)),
  )
  for (const record of records) push(record)
  return effort
}

describe.runIf(compile('true', {}))('where code can be generated', () => {
  test('shapes that come often leave the plain way, even if they alternate', () => {
    const effort = effortFor(range(20_000).map((n) => ({ a: n, [`b${n % 5}`]: n })))
    expect(effort.compiled).toBe(5)
    expect(effort.plain).toBeLessThan(1100)
  })

  test('a short run compiles nothing, and nor do names that never come again', () => {
    expect(effortFor(range(200).map((a) => ({ a }))).compiled).toBe(0)
    expect(effortFor(range(30_000).map((a) => ({ a, [`b${a}`]: a }))).compiled).toBe(0)
  })

  test('the number of compiled shapes is bounded', () => {
    const records = range(300 * 400).map((a) => ({ a, [`b${Math.floor(a / 400)}`]: a }))
    expect(effortFor(records).compiled).toBe(128)
  })
})

test('a field under a symbol is copied, however many records came without one', () => {
  const tag = Symbol('tag')
  const records = [...range(1000).map((a) => ({ a })), { a: 1, [tag]: 'kept' }]
  expect(run(records, assign({ b: 'a' })).at(-1)).toStrictEqual({ a: 1, b: 1, [tag]: 'kept' })
})

test('a getter that throws rejects its record, even if its field is omitted', () => {
  const faulty = {
    get a(): number {
      throw new Error('no value')
    },
    b: 1,
  }
  const { rows, rejects } = outcome([...range(1000).map((a) => ({ a, b: a })), faulty], omit(['a']))
  expect(rows).toHaveLength(1000)
  expect(rejects.map(({ reason }) => reason)).toEqual(['no value'])
})
