import { DDSketch } from '@datadog/sketches-js'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { range } from '../../../../test/support.js'
import { agg, aggregate, run, type Aggregator } from '../index.js'
import { hashKey } from '../key/key-hash.js'
import { deserialize, serialize } from '../codec/codec.js'
import { hashText } from '../key/hash-text.js'
import { definitionOf, loadState, saveState } from './aggregator.js'

function resultOf(aggregator: Aggregator<any>, values: unknown[]) {
  return run(values, aggregate({ fields: { result: aggregator } }))[0]!.result as number
}

function savedOf(aggregator: Aggregator<any>, values: unknown[]) {
  const { accept, reducer } = definitionOf(aggregator)
  const state = values.reduce(
    (sketch, value) => reducer.add(sketch, accept(value)),
    reducer.create(),
  )
  return serialize(saveState(reducer, state))
}

test.each([
  ['approxDistinct', agg.approxDistinct('$'), 2500],
  ['approxQuantile', agg.approxQuantile({ of: '$', p: 0.9 }), 150],
])('%s is the same however its input is cut, on both sides of its limit', (_, aggregator, most) => {
  const { reducer } = definitionOf(aggregator)
  const lengths = fc.array(fc.nat(most / 2), { minLength: 1, maxLength: 4 })
  fc.assert(
    fc.property(lengths, (drawn) => {
      const pieces = drawn.map((length, piece) => range(length).map((n) => (n + piece * 300) * 1.5))
      const merged = pieces
        .map((piece) => loadState(reducer, deserialize(savedOf(aggregator, piece))))
        .reduceRight((later, earlier) => reducer.merge(earlier, later))
      expect(reducer.result(merged)).toBe(resultOf(aggregator, pieces.flat()))
    }),
    { numRuns: 30 },
  )
})

describe('approxDistinct', () => {
  const distinct = agg.approxDistinct('$')

  test('is exact for a small group, and tells keys apart as grouping does', () => {
    expect(resultOf(distinct, [...range(1024), ...range(1024)])).toBe(1024)
    expect(resultOf(distinct, [3, '3', 3n, [3], [3], 0, -0, NaN, NaN, { a: 1 }, { a: 1 }])).toBe(7)
  })

  test.each([
    ['integers', (n: number) => n],
    ['text', (n: number) => `user-${n}`],
  ])('is within three standard errors on %s', (_, make) => {
    for (const count of [1025, 10_000, 45_000, 150_000]) {
      expect(Math.abs(resultOf(distinct, range(count).map(make)) / count - 1)).toBeLessThan(0.025)
    }
  })

  test('is small for a small group, and bounded for a large one', () => {
    expect(savedOf(distinct, [1, 2]).length).toBeLessThan(40)
    expect(savedOf(distinct, range(50_000)).length).toBe(2 ** 14 + 2)
  })

  test('keeps the hash and the registers that stored snapshots hold', () => {
    const keys = [
      '',
      'Zürich',
      0,
      -1.5,
      3n,
      true,
      new Date(0),
      [1, 'a'],
      { a: 1 },
      Uint8Array.of(1),
    ]
    expect(keys.map(hashKey)).toMatchInlineSnapshot(`
      [
        1430338118736178,
        2310672775349597,
        2696011013602408,
        1122630573366985,
        4134638978139827,
        2515813603667139,
        3851557742969276,
        4356865856191949,
        416430669031876,
        3676608868310145,
      ]
    `)
    expect(hashText(savedOf(distinct, range(5000)))).toMatchInlineSnapshot(`484597832`)
  })
})

describe('approxQuantile', () => {
  const at = (p: number) => agg.approxQuantile({ of: '$', p })
  const skewed = range(5000).map((n) => Math.exp(((n * 7919) % 5000) / 200))

  test('is exact for a small group, and at both ends', () => {
    expect(resultOf(at(0.5), [1, 2, 3, 10])).toBe(2.5)
    expect(resultOf(at(0), skewed)).toBe(1)
    expect(resultOf(at(1), skewed)).toBe(Math.max(...skewed))
    expect(resultOf(at(0.5), Array(100).fill(7))).toBe(7)
    expect(resultOf(at(0.9), [...range(50), ...Array(50).fill(Infinity)])).toBe(Infinity)
  })

  test('is within 1% of the exact quantile, at any magnitude and sign', () => {
    const size = fc.double({ min: 1e-300, max: Number.MAX_VALUE, noNaN: true })
    const values = fc.array(fc.oneof(size, fc.nat(1000)), { minLength: 65, maxLength: 200 })
    fc.assert(
      fc.property(values, fc.nat(100), fc.constantFrom(1, -1), (sizes, percent, sign) => {
        const signed = sizes.map((each) => each * sign)
        const exact = resultOf(agg.quantile({ of: '$', p: percent / 100 }), signed)
        const error = Math.abs(resultOf(at(percent / 100), signed) - exact)
        expect(error).toBeLessThanOrEqual(Math.abs(exact) * 0.01)
      }),
    )
  })

  test("agrees with Datadog's sketch", () => {
    const values = [...skewed, 0, ...skewed.map((value) => -value)]
    const oracle = new DDSketch({ relativeAccuracy: 0.0099 })
    for (const value of values) oracle.accept(value)
    for (const p of [0.125, 0.25, 0.75, 0.875]) {
      expect(resultOf(at(p), values) / oracle.getValueAtQuantile(p)).toBeCloseTo(1, 9)
    }
  })

  test('keeps the buckets that stored snapshots hold, and no more for more values', () => {
    expect(
      savedOf(
        at(0.5),
        range(99_999).map((n) => [-2, 0, 1000][n % 3]),
      ),
    ).toMatchInlineSnapshot(
      `"{"counts":{"~k":"map","v":[-40036,33333,0,33333,40349,33333]},"count":99999,"least":-2,"greatest":1000}"`,
    )
  })
})
