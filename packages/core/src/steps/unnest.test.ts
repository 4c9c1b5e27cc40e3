import { expect, test } from 'vitest'
import { firstRejectOf } from '../../../../test/step-fixtures.js'
import { outcome } from '../../../../test/support.js'
import { run, unnest } from '../index.js'

test('unnest at a path keeps the other fields', () => {
  const step = unnest({ at: 't', levels: ['k'], value: 'v' })
  expect(run([{ id: 1, t: new Map([[2, 'x']]) }, { id: 2 }], step)).toEqual([
    { id: 1, k: 2, v: 'x' },
  ])
  expect(firstRejectOf({ k: 1, t: { a: 1 } }, step)?.code).toBe('conflict')
})

test('a tree that is too shallow anywhere gives no rows at all', () => {
  const { rows, rejects } = outcome(
    [{ a: { x: 1 }, b: 2 }],
    unnest({ levels: ['p', 'q'], value: 'v' }),
  )
  expect([rows, rejects[0]?.path]).toEqual([[], 'b'])
})
