import {
  agg,
  aggregate,
  chain,
  explode,
  fromSpec,
  group,
  limit,
  orderBy,
  where,
} from '@keyfold/core'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { cases } from '../cases/index.js'
import { deepFreeze, outcome } from '../support.js'
import { hosts } from './hosts.js'

const key = fc.constantFrom(1, '1', null, undefined, 'a', true, [1], ['1'], { x: 1 }, '__proto__')
const records = fc.array(
  fc.record({ a: key, b: key, xs: fc.array(fc.integer({ min: -5, max: 5 })) }),
)

function naiveGroups<T extends { a: unknown; b: unknown }>(rows: T[]) {
  const groups: { a: unknown; b: unknown; items: T[] }[] = []
  for (const row of rows) {
    const [a, b] = [row.a ?? null, row.b ?? null]
    const found = groups.find((each) => JSON.stringify([each.a, each.b]) === JSON.stringify([a, b]))
    if (found) found.items.push(row)
    else groups.push({ a, b, items: [row] })
  }
  return groups
}

describe.each(Object.entries(hosts))('%s equals a naive model', (_, host) => {
  test('group', () =>
    fc.assert(
      fc.asyncProperty(records, async (input) => {
        expect(await host(deepFreeze(input), group({ by: ['a', 'b'] }))).toEqual(naiveGroups(input))
      }),
    ))

  test('explode, where, aggregate, orderBy and limit', () =>
    fc.assert(
      fc.asyncProperty(records, fc.nat(8), async (input, n) => {
        const step = chain(
          explode('xs'),
          where({ xs: { ne: 0 } }),
          aggregate({ by: ['a', 'b'], fields: { n: agg.count(), total: agg.sum('xs') } }),
          orderBy({ desc: 'total' }),
          limit(n),
        )
        const flat = input.flatMap((row) =>
          row.xs.filter((x) => x !== 0).map((x) => ({ ...row, x })),
        )
        const expected = naiveGroups(flat)
          .map(({ a, b, items }) => ({
            a,
            b,
            n: items.length,
            total: items.reduce((sum, { x }) => sum + x, 0),
          }))
          .sort((p, q) => q.total - p.total)
        expect(await host(deepFreeze(input), step)).toEqual(expected.slice(0, n))
      }),
    ))
})

test('no step changes its input or Object.prototype, whatever it is given', () => {
  const name = fc.constantFrom(
    '__proto__',
    'constructor',
    'prototype',
    '__proto__.x',
    'constructor.prototype.x',
    ...'abkvtru',
    'tags',
    'shops',
    'id',
  )
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'small' },
      name,
      fc.integer(),
      fc.constant(null),
      fc.array(tie('value')),
      fc.array(fc.tuple(name, tie('value'))).map(Object.fromEntries),
    ),
  }))
  const before = Object.getOwnPropertyDescriptors(Object.prototype)
  const steps = [
    ...cases.map(({ pipeline }) => pipeline),
    ['unflatten'],
    [{ assign: { '__proto__.x': 'a', 'constructor.prototype.y': 'b' } }],
    [{ rekey: { map: { a: '__proto__' } } }],
    [{ rename: { a: '__proto__.x' } }],
  ].map((spec) => fromSpec(spec))
  fc.assert(
    fc.property(fc.array(value), (input) => {
      for (const step of steps) {
        // A write to frozen input, or any other crash, would be reported with the code "thrown".
        const { rejects } = outcome(deepFreeze(input), step)
        expect(rejects.filter(({ code }) => code === 'thrown')).toEqual([])
      }
    }),
  )
  expect(Object.getOwnPropertyDescriptors(Object.prototype)).toEqual(before)
})
