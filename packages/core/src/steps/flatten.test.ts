import { expect, test } from 'vitest'
import { firstRejectOf } from '../../../../test/step-fixtures.js'
import { cyclic } from '../../../../test/support.js'
import { flatten } from '../index.js'

test('a cycle is a reject', () => {
  expect(firstRejectOf(cyclic(), flatten())?.message).toMatch('cyclic')
})
