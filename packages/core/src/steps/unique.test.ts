import { expect, test } from 'vitest'
import { run, unique } from '../index.js'

test('unique by identity tells equal objects apart', () => {
  const one = { a: 1 }
  expect(run([one, { a: 1 }, one, 2, 2], unique({ identity: true }))).toEqual([one, one, 2])
})
