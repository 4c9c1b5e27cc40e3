import { expect, test } from 'vitest'
import { agg, aggregate, run } from '../index.js'

test('running rows do not change afterwards', () => {
  expect(run([1, 2], aggregate({ running: true, fields: { all: agg.list() } }))).toEqual([
    { all: [1] },
    { all: [1, 2] },
  ])
})
