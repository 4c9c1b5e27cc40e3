import {
  agg,
  aggregate,
  chain,
  defineAggregator,
  fromSpec,
  group,
  run,
  select,
  toSpec,
  where,
} from '@keyfold/core'
import { holdsExpression, neededPaths } from '@keyfold/core/internal'
import { Ajv } from 'ajv'
import { Decimal } from 'decimal.js'
import { expect, test } from 'vitest'
import { outcome } from '../../../test/support.js'
import { pipelineSchema } from '../../core/src/spec/json-schema.js'
import { expr } from './expr.js'

const isValid = new Ajv({ allowUnionTypes: true }).compile(pipelineSchema())

const sales = [
  { k: 'a', n: 1, expr: 'x' },
  { k: 'A', n: 2, expr: 'n' },
]
const twice = { expr: 'n * 2' }
const key = { expr: 'lower(k)' }

test.each<[object, unknown[]]>([
  [{ where: 'n > 1' }, [sales[1]]],
  [{ where: { not: { anyOf: ['n > 1', { k: 'z' }] } } }, [sales[0]]],
  [{ select: { m: twice } }, [{ m: 2 }, { m: 4 }]],
  [{ assign: { n: twice } }, [{ n: 2 }, { n: 4 }]],
  [
    { mapEach: { expr: '[k, n]' } },
    [
      ['a', 1],
      ['A', 2],
    ],
  ],
  [{ rekey: { map: 'upper($)' } }, [{ K: 'a' }, { K: 'A' }]],
  [{ prune: { path: '*', where: '$ == 1' } }, [{ k: 'a', n: undefined }, sales[1]]],
  [{ orderBy: { expr: '-n' } }, [sales[1], sales[0]]],
  [{ top: { n: 1, order: [key, { desc: twice }] } }, [sales[1]]],
  [{ group: { by: [key], value: twice } }, [{ key: 'a', items: [2, 4] }]],
  [{ aggregate: { by: { c: key }, fields: { s: { sum: twice } } } }, [{ c: 'a', s: 6 }]],
  [{ aggregate: { fields: { q: { quantile: { of: twice, p: 0.5 } } } } }, [{ q: 3 }]],
  [
    { aggregate: { window: { size: 10, time: twice }, fields: { n: { count: null } } } },
    [{ n: 2 }],
  ],
  [{ pivot: { by: [key], column: { expr: '`n${n}`' }, value: twice } }, [{ n1: 2, n2: 4 }]],
  [{ lookup: { from: { a: 7 }, on: key, as: 'v' } }, [{ v: 7 }, { v: 7 }]],
  [
    { annotate: { fields: { p: { lag: twice }, r: { running: { sum: twice } } } } },
    [{ r: 2 }, { p: 2, r: 6 }],
  ],
  [{ perGroup: { by: 'k', step: [{ where: 'n > 1' }] } }, [sales[1]]],
])('%j runs, comes back from toSpec, and fits the schema', (item, rows) => {
  const step = fromSpec([item], { expr })
  expect(run(sales, step)).toMatchObject(JSON.parse(JSON.stringify(rows)))
  expect(toSpec(step)).toEqual([item])
  expect([isValid([item]), holdsExpression([item])]).toEqual([true, true])
  expect(() => fromSpec([item])).toThrow('fromSpec(spec, { expr })')
})

test.each<[object, unknown[]]>([
  [{ where: { expr: 'n' } }, [sales[1]]],
  [{ where: { not: { expr: 'n' } } }, [sales[0]]],
  [{ select: { expr: 'n' } }, [{ expr: 1 }, { expr: 2 }]],
  [{ assign: { expr: 'k' } }, [{ expr: 'a' }, { expr: 'A' }]],
  [{ assign: { v: { value: twice } } }, [{ v: twice }, { v: twice }]],
  [{ group: { by: { expr: 'n' } } }, [{ expr: 1 }, { expr: 2 }]],
  [{ aggregate: { fields: { expr: { sum: 'n' } } } }, [{ expr: 3 }]],
  [{ rekey: { map: { expr: 'e' } } }, [{ e: 'x' }, { e: 'n' }]],
  [{ lookup: { from: { a: twice }, on: 'k', as: 'v', missing: 'drop' } }, [{ v: twice }]],
])('in %j, expr is a field', (item, rows) => {
  const step = fromSpec([item], { expr })
  expect(run(sales, step)).toMatchObject(rows)
  expect([toSpec(step), holdsExpression([item])]).toEqual([[item], false])
})

test('an expression directly under "by" travels as a list of one', () => {
  const step = group({ by: expr('lower(k)'), value: 'n' })
  expect(run(sales, fromSpec(toSpec(step), { expr }))).toEqual([{ key: 'a', items: [1, 2] }])
})

test('an aggregator of your own takes an expression in a spec', () => {
  const add = (a: number, b: number) => a * b
  const product = defineAggregator('product', { create: () => 1, add, merge: add, result: Number })
  const spec = [{ aggregate: { fields: { p: { product: twice } } } }]
  expect(holdsExpression(spec)).toBe(true)
  expect(run(sales, fromSpec(spec, { expr, aggregators: { product } }))).toEqual([{ p: 8 }])
})

test('a mistake names its step, and a reject its record', () => {
  expect(() => fromSpec([{ where: 'n = 1' }], { expr })).toThrow(/^where: in the expression n ▸=/)
  const { rows, rejects } = outcome([{ n: 'x' }, { n: 1 }], select({ m: expr('1 + n * 2') }))
  expect([rows, rejects.map(({ message }) => message)]).toEqual([
    [{ m: 3 }],
    ['select, record 1: in n * 2: expected a number, got "x"'],
  ])
})

test('a step needs only the fields that its expressions read', () => {
  const total = aggregate({ fields: { s: agg.sum(expr('a.b[0] * list[index].c')) } })
  expect(neededPaths(chain(where(expr('$["x y"] > 1')), total))).toEqual([
    ['x y'],
    ['a', 'b'],
    ['a.b[0]'],
    ['list'],
    ['index'],
  ])
  expect(neededPaths(select({ v: expr('$[name]') }))).toBeUndefined()
})

test('a spec that holds itself is refused', () => {
  const spec: unknown[] = []
  spec.push({ perGroup: { step: spec } })
  for (const read of [fromSpec, holdsExpression]) expect(() => read(spec)).toThrow('cyclic')
})

test("a condition that gives a library's zero does not hold", () => {
  const records = [{ owed: new Decimal(0) }, { owed: new Decimal(2) }]
  expect(run(records, where(expr('owed')))).toEqual([records[1]])
})

test('a condition that gives the text "false" rejects the record', () => {
  const { rows, rejects } = outcome([{ ok: 'true' }, { ok: 'false' }], where(expr('ok')))
  expect([rows, rejects]).toMatchObject([[{ ok: 'true' }], [{ code: 'wrong-type' }]])
})
