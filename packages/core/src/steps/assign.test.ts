import { expect, test } from 'vitest'
import { rowsOf } from '../../../../test/step-fixtures.js'
import { range } from '../../../../test/support.js'
import { assign, run } from '../index.js'

test('all selectors see the record as it came', () => {
  expect(rowsOf({ a: 1, b: 2 }, assign({ a: 'b', b: 'a', c: 'gone' }))).toStrictEqual([
    { a: 2, b: 1 },
  ])
})

test('the copier compiled for a repeated shape equals the plain one', () => {
  const odd = [
    { b: 1, a: 2 },
    { a: 1 },
    { a: 1, b: undefined },
    { a: 1, b: 2, z: 3 },
    JSON.parse('{"a":1,"b":2,"__proto__":3}'),
  ]
  const records = [
    ...range(200).map((a) => ({ a, b: -a })),
    ...odd,
    ...range(200).map(() => odd[4]),
  ]
  const make = () => assign<any, { a: 'b'; c: 'a' }>({ a: 'b', c: 'a' })
  expect(JSON.stringify(run(records, make()))).toBe(
    JSON.stringify(records.flatMap((each) => rowsOf(each, make()))),
  )
})
