import fc from 'fast-check'
import { test } from 'vitest'
import { expectEveryWay } from '../../../../test/stateful-runs.js'
import { fromSpec } from '../index.js'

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
