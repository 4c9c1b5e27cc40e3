import { expect, test } from 'vitest'
import { rowsOf } from '../../../../test/step-fixtures.js'
import { fromSpec } from '../index.js'
import { fieldNames, recordOf } from '../record/fields.js'

test('integer-like fields keep their order through other steps', () => {
  const record = recordOf([
    ['site', 'A'],
    ['2031', 5],
    ['x', 0],
    ['2030', 3],
  ])
  const step = fromSpec([
    { omit: ['x'] },
    { assign: { z: 'site' } },
    { assign: { 1: 'site' } },
    { rename: { 2031: '7' } },
    'flatten',
  ])
  expect(fieldNames(rowsOf(record, step)[0] as object)).toEqual(['site', '7', '2030', 'z', '1'])
})
