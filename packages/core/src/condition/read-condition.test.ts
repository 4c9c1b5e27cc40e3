import { expect, test } from 'vitest'
import { run, where } from '../index.js'

const MISSING = Symbol('missing')
const date = new Date('2024-05-01T00:00Z')

test.each<[unknown, unknown[], unknown[]]>([
  [3, [3], ['3', 3n, MISSING]],
  [null, [null, MISSING], [0, '']],
  [[1, 2], [[1, 2]], [[2, 1]]],
  [{ eq: { a: 1 } }, [{ a: 1 }], [{ a: 2 }]],
  ['2024-05-01', [date, '2024-05-01'], [new Date(0), +date]],
  [{ in: ['2024-05-01'] }, [date], [new Date(0)]],
  [{ ne: 3 }, [4, MISSING], [3]],
  [{ gt: 1, lte: 3 }, [2, 3, 2n], [1, 4, '2', null, MISSING, [2]]],
  [{ lt: 1 }, [0], [null, '', false, NaN]],
  [{ gte: 'b' }, ['b', 'c'], ['a', 9]],
  [{ gt: '2024-01-01' }, [date, '2024-02'], [new Date(0)]],
  [{ lt: date }, [new Date(0)], [date, 0]],
  [{ in: [1, date, null] }, [1, new Date(date), MISSING], ['1']],
  [{ notIn: [1] }, [2, MISSING], [1]],
  [{ contains: 'a' }, ['cat', ['a'], new Set('a')], [['cat'], 5, MISSING]],
  [{ matches: '^A', flags: 'gi' }, ['a', 'ab', 'Ac'], ['ba', 1]],
  [{ matches: /\d/ }, ['1'], [1]],
  [{ exists: true }, [null, undefined], [MISSING]],
  [{ exists: false }, [MISSING], [null]],
  [{ defined: true }, [0, ''], [null, MISSING]],
])('%o', (demand, passing, failing) => {
  const records = [...passing, ...failing].map((v) => (v === MISSING ? {} : { v })) as unknown[]
  expect(run(records, where({ v: demand } as object as () => boolean))).toEqual(
    records.slice(0, passing.length),
  )
})

test('with a wildcard, one match must meet all the operators', () => {
  const records = [{ xs: [1, 9] }, { xs: [1, 5] }, { xs: [] }]
  expect(run(records, where({ 'xs[*]': { gt: 2, lt: 8 } }))).toEqual([{ xs: [1, 5] }])
  expect(run(records, where({ 'xs[*]': { exists: false } }))).toEqual([{ xs: [] }])
})

test('a field named like a combinator is reached by quoting it', () => {
  expect(run([{ not: 1 }, { not: 2 }], where({ '["not"]': 1 }))).toEqual([{ not: 1 }])
})
