import { expect, test } from 'vitest'
import { group, run } from '../index.js'

test('a group has an item for every record', () => {
  expect(run([{ v: null }, {}], group({ by: 'k' as string, value: 'v' }))).toEqual([
    { k: null, items: [null, undefined] },
  ])
})
