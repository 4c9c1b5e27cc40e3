import { expect, test } from 'vitest'
import { firstRejectOf } from '../../../../test/step-fixtures.js'
import { cyclic } from '../../../../test/support.js'
import { rekey, run } from '../index.js'

const tree = { a: { x: { p: 1 }, n: 1 }, b: { x: { q: 2 }, n: 2 } }

test.each([
  ['first', 1],
  ['last', 2],
] as const)('merges deeply, and can keep the %s', (conflict, n) => {
  expect(run([tree], rekey({ map: { b: 'a' }, conflict }))).toEqual([
    { a: { x: { p: 1, q: 2 }, n } },
  ])
})

test('names the place where values meet', () => {
  expect(firstRejectOf(tree, rekey({ map: () => 'all' }))).toMatchObject({
    code: 'conflict',
    path: 'all.n',
  })
  expect(firstRejectOf({ a: cyclic(), b: cyclic() }, rekey({ map: { b: 'a' } }))?.code).toBe(
    'too-large',
  )
})
