import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seededRandom } from '../../../../test/support.js'
import { definitionOf } from '../aggregators/aggregator.js'
import { serialize } from '../codec/codec.js'
import { agg, aggregate, ExactDecimal, run, type Aggregator } from '../index.js'
import { ExactSum } from './exact-sum.js'
import { REDO } from './tracker.js'
import { trackersOf } from './trackers.js'

type Random = (bound: number) => number

const NUMBERS: Record<string, (random: Random) => unknown> = {
  cents: (random) => (random(20_000) - 10_000) / 100,
  'few values': (random) => random(4),
  'both zeros': (random) => [0, -0][random(2)],
  'close large values': (random) => 1e9 + random(1000) / 8,
  'all sizes': (random) => (random(2001) - 1000) * 10 ** (random(13) - 6),
  'long integers': (random) => 2n ** 60n + BigInt(random(1000)),
  decimals: (random) => new ExactDecimal(BigInt(random(300) - 150), random(4)),
}
const TIMES: typeof NUMBERS = {
  times(random) {
    const date = new Date(1e12 + random(50))
    return random(2) === 0 ? date : date.toISOString()
  },
}

const { count, sum, decimalSum, mean, variance, stddev, median, min, max, first, last } = agg
const cases = (makers: object, kinds: typeof NUMBERS) =>
  Object.entries(makers).flatMap(([name, make]) =>
    Object.entries(kinds).map(([kind, next]) => ({ name, make, kind, next })),
  )
const quantile = (of: string) => agg.quantile({ of, p: 0.9 })

test.each([
  ...cases({ count, sum, decimalSum, mean, variance, stddev, median, quantile }, NUMBERS),
  ...cases({ min, max, first, last, countDistinct: agg.countDistinct }, { ...NUMBERS, ...TIMES }),
])(
  '$name of $kind equals a run to the last bit, and never needs the whole group',
  ({ make, next }) => {
    const aggregator: Aggregator<any> = make('$')
    const step = aggregate({ fields: { x: aggregator } })
    const { accept, reducer } = definitionOf(aggregator)
    const tracker = trackersOf(reducer)()
    const random = seededRandom(7)
    const present: { value: unknown; handle: unknown }[] = []
    // The group grows past several levels of each tree, and then shrinks to nothing.
    for (let turn = 0; turn < 600 || present.length > 0; turn++) {
      if (present.length > 0 && random(4) < (turn < 600 ? 1 : 3)) {
        tracker.remove(present.splice(random(present.length), 1)[0]!.handle)
      } else {
        const value = next(random)
        present.push({ value, handle: tracker.add(accept(value), turn) })
      }
      if (turn % 7 !== 0 && present.length > 3) continue
      const result = tracker.result(() => {})
      const [row] = run(
        present.map(({ value }) => value),
        step,
        { onWarning() {} },
      )
      expect(result).not.toBe(REDO)
      expect(serialize(result)).toBe(serialize(row!.x))
    }
  },
)

test('an exact sum is the nearest number to the true total, whatever came and went', () => {
  // Powers of two make the ties that a last, small value has to break.
  const addends = fc.array(
    fc.tuple(fc.constantFrom(1, -1, 3), fc.constantFrom(0, 1, 52, 53, 54, 106, 107, 160)),
    { maxLength: 12 },
  )
  fc.assert(
    fc.property(addends, addends, (staying, leaving) => {
      const sum = new ExactSum()
      for (const [units, power] of [...leaving, ...staying]) sum.add(units * 2 ** power)
      for (const [units, power] of leaving) sum.add(-units * 2 ** power)
      const total = staying.reduce(
        (all, [units, power]) => all + (BigInt(units) << BigInt(power)),
        0n,
      )
      expect(sum.nearest()).toBe(Number(total))
    }),
    { numRuns: 2000 },
  )
})
