import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { rejectOf, rowsOf } from '../../../../test/step-fixtures.js'
import { outcome } from '../../../../test/support.js'
import { run, validate } from '../index.js'

test.each([
  ['zod', z.object({ xs: z.array(z.coerce.number()) })],
  ['valibot', v.object({ xs: v.array(v.pipe(v.string(), v.decimal(), v.transform(Number))) })],
])('emits the output of a %s schema, and names the path of its issue', (_, schema) => {
  expect(rowsOf({ xs: ['1'] }, validate({ schema }))).toEqual([{ xs: [1] }])
  expect(rejectOf({ xs: ['1', 'x'] }, validate({ schema }))).toMatchObject({
    code: 'invalid',
    path: 'xs[1]',
  })
})

test('refuses an asynchronous schema', () => {
  const schema = z.string().refine(() => Promise.resolve(true))
  expect(() => outcome(['a'], validate({ schema }))).toThrow('steps never await')
})

test('under a wildcard, every item needs the value', () => {
  expect(rejectOf({ xs: [{ n: 1 }, {}] }, validate({ required: ['xs[*].n'] })).path).toBe('xs[1].n')
})

describe('a schema', () => {
  test.each([
    ['zod', z.string().transform((text) => JSON.parse(text))],
    [
      'valibot',
      v.pipe(
        v.string(),
        v.transform((text) => JSON.parse(text)),
      ),
    ],
  ])('of %s whose transform throws rejects that one record', (_, schema) => {
    const { rows, rejects } = outcome(['1', '{', '2'], validate({ schema }))
    expect(rows).toEqual([1, 2])
    expect(rejects).toMatchObject([{ record: '{', cause: expect.any(SyntaxError) }])
  })

  test('may give null for no issues', () => {
    const schema = { '~standard': { validate: (value: unknown) => ({ value, issues: null }) } }
    expect(run([1], validate({ schema }))).toEqual([1])
  })
})
