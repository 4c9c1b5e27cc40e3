import { expect, test } from 'vitest'
import { NOTHING } from '../engine/stage.js'
import { agg, aggregate, chain, deepGet, unique } from '../index.js'
import { Runner } from '../run/runner.js'

test('expireAfter forgets a key after that much silence', () => {
  let now = 0
  const host = { now: () => now }
  const totals = new Runner(
    chain(
      aggregate({ by: '$', running: true, expireAfter: '1s', fields: { n: agg.count() } }),
      deepGet('n'),
    ),
    {},
    host,
  )
  const firsts = new Runner(unique({ expireAfter: '1s' }), {}, host)
  const answers = [0, 999, 1998, 2998].map(
    (time) => ((now = time), [totals.push('a'), firsts.push('a') !== NOTHING]),
  )
  expect(answers).toEqual([
    [1, true],
    [2, false],
    [3, false],
    [1, true],
  ])
})
