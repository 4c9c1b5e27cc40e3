import fc from 'fast-check'
import { expect, test } from 'vitest'
import { range, seededRandom } from '../../../../test/support.js'
import { fromSpec, run, spillToDisk } from '../index.js'

test('records that wait on disk for a lead get the same values as in memory', () => {
  const ahead = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constantFrom(500, 1499, 1500, 1e9))
  const options = fc.record({
    by: fc.constantFrom(undefined, 'k'),
    order: fc.constantFrom(undefined, 'v'),
  })
  fc.assert(
    fc.property(fc.nat(), ahead, ahead, options, (seed, first, second, rest) => {
      const random = seededRandom(seed)
      const records = range(1500).map((n) => ({
        k: random(9) === 0 ? random(20) : 0,
        v: random(9) === 0 ? null : random(100),
        text: random(200) === 0 ? 'x'.repeat(40_000) : String(n),
      }))
      const fields = {
        a: { lead: { of: 'v', n: first } },
        sum: { running: { sum: 'v' } },
        b: { lead: { of: 'text', n: second } },
      }
      const step = fromSpec([{ annotate: { ...rest, fields } }])
      const spill = spillToDisk({ memory: '256kb' })
      expect(run(records, step, { spill })).toEqual(run(records, step))
    }),
    { numRuns: 20 },
  )
})
