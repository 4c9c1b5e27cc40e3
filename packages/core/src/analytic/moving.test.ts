import fc from 'fast-check'
import { expect, test } from 'vitest'
import { snapshotAfter } from '../../../../test/snapshots.js'
import { byHand } from '../../../../test/stateful-runs.js'
import { outcome, range, seededRandom } from '../../../../test/support.js'
import { definitionOf, saveState, type Reducer } from '../aggregators/aggregator.js'
import { agg, annotate, assign, chain, defineAggregator, fromSpec, over, run } from '../index.js'
import { rolling } from './rolling.js'

type Random = (bound: number) => number

const SPECIAL = [0, -0, Infinity, -Infinity, Number.MAX_VALUE, -Number.MAX_VALUE, 5e-324, 2 ** 60]
const NUMBERS: Record<string, (random: Random, n: number) => unknown> = {
  few: (random) => random(5) - 2,
  spread: (random) => (random(2) - 0.3) * 1.01 ** random(3000),
  rising: (_, n) => n,
  falling: (_, n) => -n,
  special: (random) => SPECIAL[random(SPECIAL.length)],
  long: (random) => [2n ** 60n + BigInt(random(9)), 2 ** 60, random(9), '0.5'][random(4)],
}
const KEYS: typeof NUMBERS = {
  few: (random) => random(40),
  many: (random) => `key ${random(5000)}`,
  // The number of different values passes 1,024 in both directions.
  waves: (random, n) => (n % 3000 < 1500 ? n : random(9)),
  mixed: (random) =>
    [random(9), String(random(9)), new Date(random(9)), [random(9)], NaN][random(5)],
}

const quantiles = fc
  .tuple(
    fc.constantFrom('quantile', 'approxQuantile'),
    fc.oneof(fc.constantFrom(0, 0.5, 1), fc.double({ min: 0, max: 1, noNaN: true })),
  )
  .map(([name, p]) => ({ [name]: { of: 'v', p } }))
const distincts = fc.constantFrom({ countDistinct: 'v' }, { approxDistinct: 'v' })

/** Checks that a step's field `x` is what `aggregate` gives for the last `size` records, also after a restart. */
function expectPlainResults(
  spec: object,
  { of, size, count, seed }: { of: object; size: number; count: number; seed: number },
  valueOf: (random: Random, n: number) => unknown,
) {
  const random = seededRandom(seed)
  const records = range(count).map((n) => ({ v: random(10) === 0 ? null : valueOf(random, n) }))
  const cut = random(count)
  const hand = byHand(fromSpec([spec]))
  const rows = hand.send(...records.slice(0, cut))
  hand.restart()
  rows.push(...hand.send(...records.slice(cut)), ...hand.end())
  const plain = fromSpec([{ aggregate: { fields: { x: of } } }])
  for (const at of [cut, count - 1, ...range(25).map(() => random(count))]) {
    const window = records.slice(Math.max(0, at + 1 - size), at + 1)
    expect([{ x: rows[at].x }]).toEqual(run(window, plain))
  }
}

test('a running quantile equals the plain one', () => {
  const steps = fc.constantFrom(
    (of: object) => ({ annotate: { fields: { x: { running: of } } } }),
    (of: object) => ({ annotate: { fields: { x: { running: of }, n: 'count' } } }),
    (of: object) => ({ aggregate: { running: true, fields: { x: of } } }),
  )
  const cases = fc.record({
    of: quantiles,
    count: fc.integer({ min: 1, max: 600 }),
    seed: fc.nat(),
  })
  fc.assert(
    fc.property(steps, cases, fc.constantFrom(...Object.keys(NUMBERS)), (stepOf, each, kind) =>
      expectPlainResults(stepOf(each.of), { ...each, size: Infinity }, NUMBERS[kind]!),
    ),
  )
})

test.each([
  ['quantile', quantiles, NUMBERS, 300, 100],
  ['count of different values', distincts, KEYS, 2500, 40],
])('a rolling %s equals the plain one', (_, aggregators, values, most, numRuns) => {
  const cases = fc.record({
    of: aggregators as fc.Arbitrary<object>,
    size: fc.oneof(fc.integer({ min: 1, max: most }), fc.constant(most / 2)),
    count: fc.constant(3 * most),
    seed: fc.nat(),
  })
  fc.assert(
    fc.property(cases, fc.constantFrom(...Object.keys(values)), (each, kind) => {
      const x = { rolling: { of: each.of, size: each.size } }
      expectPlainResults({ annotate: { fields: { x } } }, each, values[kind]!)
    }),
    { numRuns },
  )
})

test('a rolling count of different values is not upset by a later step that changes them', () => {
  const records = [1, 2, 2, 3, 3, 3].map((v) => ({ tags: [v] }))
  const step = chain(
    annotate<{ tags: number[] }, { x: number }>({
      fields: { x: over.rolling({ of: agg.countDistinct('tags'), size: 2 }) },
    }),
    assign({ length: ({ tags }) => tags.push(0) }),
  )
  expect(run(records, step).map(({ x }) => x)).toEqual([1, 2, 1, 2, 1, 1])
})

test('the fast forms save what the plain ones do', () => {
  const aggregators = fc.constantFrom(
    agg.median('$'),
    agg.approxQuantile({ of: '$', p: 0.9 }),
    agg.countDistinct('$'),
    agg.approxDistinct('$'),
  )
  const numbers = fc.array(fc.nat(500), { maxLength: 200, size: 'max' })
  fc.assert(
    fc.property(aggregators, numbers, fc.integer({ min: 1, max: 90 }), (of, values, size) => {
      function savedBy(reducer: Reducer) {
        let state = reducer.create()
        for (const value of values) reducer.result((state = reducer.add(state, value)))
        return saveState(reducer, state)
      }
      const fast = definitionOf(of)
      const plain = { ...fast, reducer: { ...fast.reducer, sliding: undefined } }
      expect(savedBy(fast.reducer.running ?? fast.reducer)).toEqual(savedBy(plain.reducer))
      expect(savedBy(rolling(fast, size).reducer)).toEqual(savedBy(rolling(plain, size).reducer))
    }),
    { numRuns: 30 },
  )
})

test.each([4096, 4097, 4098, 8192, 9000])(
  'rolling over %i records is right in each block',
  (size) => {
    const records = range(3 * size).map((v) => ({ v }))
    const of = { sum: agg.sum('v'), first: agg.first('v') }
    const step = annotate({
      fields: {
        sum: over.rolling({ of: of.sum, size }),
        first: over.rolling({ of: of.first, size }),
      },
    })
    const cut = size + 100
    const { rows, snapshot } = snapshotAfter(records.slice(0, cut), step)
    rows.push(...run(records.slice(cut), step, { resume: snapshot }))
    const wrong = (rows as { v: number; sum: number; first: number }[]).filter(
      ({ v, sum, first }) => {
        const start = Math.max(0, v + 1 - size)
        return first !== start || sum !== ((start + v) * (v + 1 - start)) / 2
      },
    )
    expect([rows.length, wrong]).toEqual([records.length, []])
  },
)

test('a rolling aggregator of your own whose state is a Set keeps few copies of it', () => {
  let copied = 0
  const own = defineAggregator('own', {
    create: () => new Set<unknown>(),
    add: (state, value) => state.add(value),
    merge(earlier, later) {
      if (earlier.size === 1) copied += later.size
      for (const value of later) earlier.add(value)
      return earlier
    },
    result: (state) => state.size,
  })
  const records = range(1002).map((v) => ({ v }))
  const rows = run(records, annotate({ fields: { x: over.rolling({ of: own('v'), size: 1000 }) } }))
  expect(rows.at(-1)).toEqual({ v: 1001, x: 1000 })
  expect(copied).toBeLessThan(10_000)
})

test('results that are too large to wait together come out the same', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(undefined, 'v', { desc: 'n' }), (seed, order) => {
      const random = seededRandom(seed)
      const records = range(3500).map((n) => ({
        n,
        k: random(8) === 0 ? random(5) : 0,
        v: random(1000),
        one: random(300) === 0 ? n : null,
      }))
      const small = { only: { only: 'one' }, i: 'index', next: { lead: { of: 'n', n: 700 } } }
      const annotating = (fields: object) => fromSpec([{ annotate: { by: 'k', order, fields } }])
      const plain = outcome(records, annotating(small))
      const { rows, rejects } = outcome(
        records,
        annotating({ ...small, all: { running: { list: 'n' } } }),
      )
      expect(rejects.map(String)).toEqual(plain.rejects.map(String))
      expect(rows.map((row) => ({ ...row, all: undefined }))).toEqual(plain.rows)

      const lists = range(5).map((): number[] => [])
      for (const { k, i, n } of rows) lists[k]![i - 1] = n
      const isRight = ({ k, i, all }: any) =>
        all.length === i && all.every((n: number, at: number) => n === lists[k]![at])
      expect(rows.every(isRight)).toBe(true)
    }),
    { numRuns: 5 },
  )
})

test.each([
  { decimalSum: 'v' },
  { running: { decimalSum: 'v' } },
  { rolling: { of: { decimalSum: 'v' }, size: 2 } },
])('%j warns of a total that a number cannot hold', (x) => {
  const records = [{ v: '99999999999999.99' }, { v: '0.02' }]
  const { warnings } = outcome(records, fromSpec([{ annotate: { fields: { x } } }]))
  expect(warnings).toEqual([expect.stringContaining('cast')])
})
