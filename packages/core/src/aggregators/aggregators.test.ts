import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { cyclic, outcome, thrownBy } from '../../../../test/support.js'
import { NOTHING } from '../engine/stage.js'
import { agg, aggregate, defineAggregator, run, type Aggregator } from '../index.js'
import { deserialize, serialize } from '../codec/codec.js'
import { definitionOf, loadState, saveState } from './aggregator.js'

const all: Record<keyof typeof agg, Aggregator<any>> = {
  count: agg.count('v'),
  sum: agg.sum('v'),
  decimalSum: agg.decimalSum('v'),
  mean: agg.mean('v'),
  min: agg.min('v'),
  max: agg.max('v'),
  variance: agg.variance('v'),
  stddev: agg.stddev('v'),
  median: agg.median('v'),
  quantile: agg.quantile({ of: 'v', p: 0.25 }),
  approxQuantile: agg.approxQuantile({ of: 'v', p: 0.25 }),
  correlation: agg.correlation({ x: 'v', y: 'w' }),
  first: agg.first('v'),
  last: agg.last('v'),
  only: agg.only('v'),
  list: agg.list('v'),
  set: agg.set('v'),
  countDistinct: agg.countDistinct('v'),
  approxDistinct: agg.approxDistinct('v'),
  join: agg.join({ of: 'v', separator: '|' }),
}
const { only, ...unlimited } = all

function resultOf(aggregator: Aggregator<any>, values: unknown[]) {
  return run(
    values.map((v) => ({ v })),
    aggregate({ fields: { result: aggregator } }),
  )[0]!.result
}

test('each skips missing and null', () => {
  const records = [{ v: 4, w: 1 }, { w: 9 }, { v: null }, { v: 2, w: 2 }, { v: 0, w: 3 }, { v: 2 }]
  expect(run(records, aggregate({ fields: unlimited }))).toEqual([
    {
      count: 4,
      sum: 8,
      decimalSum: 8,
      mean: 2,
      min: 0,
      max: 4,
      variance: 8 / 3,
      stddev: Math.sqrt(8 / 3),
      median: 2,
      quantile: 1.5,
      approxQuantile: 1.5,
      correlation: -1,
      first: 4,
      last: 2,
      list: [4, 2, 0, 2],
      set: [4, 2, 0],
      countDistinct: 3,
      approxDistinct: 3,
      join: '4|2|0|2',
    },
  ])
})

test.each(Object.entries(all))('%s of no values', (name, aggregator) => {
  const expected =
    { count: 0, countDistinct: 0, approxDistinct: 0, list: [], set: [] }[name] ?? null
  expect(resultOf(aggregator, [null])).toEqual(expected)
})

test.each(Object.entries(all))(
  '%s gives the same result when cut up, saved and merged',
  (name, aggregator) => {
    const { select, accept, reducer } = definitionOf(aggregator)
    const fold = (records: unknown[]) =>
      records
        .map((record) => accept(select(record)))
        .filter((value) => value !== NOTHING)
        .reduce((state, value) => reducer.add(state, value), reducer.create())
    const number = fc.option(fc.integer({ min: -1e6, max: 1e6 }).map((n) => 1e9 + n / 997))
    fc.assert(
      fc.property(fc.array(fc.array(fc.record({ v: number, w: number }))), (drawn) => {
        const pieces = name === 'only' ? [[], drawn.flat().slice(0, 1), []] : drawn
        const merged = pieces
          .map((piece) =>
            loadState(reducer, deserialize(serialize(saveState(reducer, fold(piece))))),
          )
          .reduce((earlier, later) => reducer.merge(earlier, later), reducer.create())
        expect(reducer.result(merged)).toEqual(reducer.result(fold(pieces.flat())))
      }),
    )
  },
)

describe('numbers', () => {
  test.each(['', ' 1', '1x', '0x10', '1,5', 'Infinity', '1e999', NaN, true, [1], {}])(
    '%j is rejected',
    (v) => {
      for (const aggregator of [
        all.sum,
        all.decimalSum,
        all.mean,
        all.min,
        all.median,
        all.variance,
      ]) {
        const { rejects } = outcome([{ v }], aggregate({ fields: { aggregator } }))
        expect(rejects).toMatchObject([
          { code: 'wrong-type', path: 'v', step: 'aggregate', recordNumber: 1 },
        ])
      }
    },
  )

  test('text is compared as a number, and dates as dates', () => {
    expect(resultOf(all.max, ['9', '10', '-1.5e1'])).toBe(10)
    expect(resultOf(all.min, [new Date(9), new Date(3)])).toEqual(new Date(3))
  })

  test('bigints are summed exactly', () => {
    expect(resultOf(all.sum, [2n ** 60n, 1n, 2])).toBe(2n ** 60n + 3n)
    expect(resultOf(all.sum, [1n, 2n])).toBe(3)
    expect(resultOf(all.sum, [1n, 0.5])).toBe(1.5)
  })

  test('long integers in text keep their digits', () => {
    expect(resultOf(all.max, ['9007199254740993', '1'])).toBe(9007199254740993n)
    expect(resultOf(all.sum, ['9007199254740993', '2'])).toBe(9007199254740995n)
  })

  test('sums are compensated, and infinity stays infinity', () => {
    expect(resultOf(all.sum, Array<number>(10).fill(0.1))).toBe(1)
    expect(resultOf(all.sum, [1, Infinity, 1])).toBe(Infinity)
  })

  test('variance is stable, and needs two values', () => {
    expect(resultOf(all.variance, [1e15 + 1, 1e15 + 2, 1e15 + 3])).toBe(1)
    expect(resultOf(all.variance, [0.1, 0.1, 0.1])).toBe(0)
    expect(resultOf(all.variance, [1])).toBeNull()
  })
})

test.each([
  ['a wrong type', { k: 'new', v: 'x' }],
  ['a second value', { k: 'a', v: 2 }],
  ['a cyclic value', { k: 'new', w: cyclic() }],
  ['a cyclic key', { k: cyclic() }],
])('a record with %s touches no accumulator, and opens no group', (_, bad) => {
  const step = aggregate({
    by: 'k',
    fields: { n: agg.count(), w: agg.set('w'), sum: all.sum, only },
  })
  const { rows, rejects } = outcome([{ k: 'a', v: 1 }, bad], step)
  expect(rows).toEqual([{ k: 'a', n: 1, w: [], sum: 1, only: 1 }])
  expect(rejects).toHaveLength(1)
})

describe('defineAggregator', () => {
  const product = {
    create: () => 1,
    add: (state: number, n: number) => state * n,
    merge: (a: number, b: number) => a * b,
    result: (state: number) => state,
  }
  const refuseZero = (n: unknown) => {
    if (n === 0) throw new Error('zero')
    return n as number
  }

  test('accept rejects a record', () => {
    const fields = {
      n: agg.count(),
      p: defineAggregator('product', { ...product, accept: refuseZero })(),
    }
    const { rows, rejects } = outcome([2, 0, 3], aggregate({ fields }))
    expect(rows).toEqual([{ n: 2, p: 6 }])
    expect(rejects).toMatchObject([{ record: 0, reason: 'zero' }])
  })

  test('a throw from add fails the run, since other accumulators have the record', () => {
    const fields = {
      p: defineAggregator('product', { ...product, add: (_, n: number) => refuseZero(n) })(),
    }
    expect(thrownBy(() => outcome([0], aggregate({ fields }))).message).toMatch(
      'product.add threw: zero',
    )
  })

  test('merge is required', () => {
    expect(() => defineAggregator('product', { ...product, merge: undefined as never })).toThrow(
      '"merge" is required',
    )
  })
})
