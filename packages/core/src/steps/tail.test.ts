import fc from 'fast-check'
import { test } from 'vitest'
import { expectEveryWay } from '../../../../test/stateful-runs.js'
import { range } from '../../../../test/support.js'
import { tail } from '../index.js'

test('tail gives the last n records', () => {
  fc.assert(
    fc.property(fc.nat(20), fc.nat(8), fc.nat(), (length, n, cut) => {
      const rows = range(length).filter((record) => record >= length - n)
      expectEveryWay(range(length), tail(n), cut, { rows, rejected: 0 })
    }),
  )
})
