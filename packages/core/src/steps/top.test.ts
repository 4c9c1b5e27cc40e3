import fc from 'fast-check'
import { DateTime } from 'luxon'
import { expect, test } from 'vitest'
import { expectEveryWay } from '../../../../test/stateful-runs.js'
import { chain, fromSpec, limit, orderBy, run, top, type Snapshot } from '../index.js'

const scores = fc
  .array(fc.nat(4), { maxLength: 40, size: 'max' })
  .map((list) => list.map((v, id) => ({ v, id })))

test('top with ties gives every record that fewer than n others beat', () => {
  fc.assert(
    fc.property(scores, fc.nat(6), fc.nat(), (records, n, cut) => {
      const rows = records
        .filter(({ v }) => records.filter((other) => other.v > v).length < n)
        .sort((a, b) => b.v - a.v)
      const step = fromSpec([{ top: { n, order: { desc: 'v' }, ties: true } }])
      expectEveryWay(records, step, cut, { rows, rejected: 0 })
    }),
  )
})

test('a time that version 1 saved as text sorts among the new ones', () => {
  const resume: Snapshot = {
    format: 'keyfold-snapshot',
    version: 1,
    consumed: 1,
    steps: ['top#2f9786a8'],
    state:
      '{"flushed":{"~k":"undefined"},"stages":[{"groups":[{"key":[],"rank":0,"state":[[{"sortKey":["1970-01-01T00:00:00.005Z"],"record":5,"arrival":0}]]}],"shared":null}],"pending":[]}',
    checksum: '2b9e9810',
  }
  const step = top({ n: 1, order: (time: number) => DateTime.fromMillis(time, { zone: 'utc' }) })
  expect(run([9], step, { resume })).toEqual([5])
})

test.each([['v'], [{ desc: 'v' }], [['v', { desc: 'id' }]]])(
  'top by %j equals a stable sort and a limit',
  (order: any) => {
    const value = fc.oneof(
      fc.nat(4),
      fc.constantFrom(null, -Infinity, Infinity, NaN, -0, 2n, 'a', true),
    )
    fc.assert(
      fc.property(fc.array(value, { size: 'medium' }), fc.nat(5), (values, n) => {
        const records = values.map((v, id) => ({ v, id }))
        expect(run(records, top({ n, order }))).toEqual(
          run(records, chain(orderBy(order), limit(n))),
        )
      }),
    )
  },
)
