import * as v from 'valibot'
import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import { hits } from '../../../../test/step-fixtures.js'
import { chain, deepGet, run, validate } from '../index.js'

test('validate takes the type of its schema, or fills in the required paths', () => {
  const rows: unknown[] = []
  expectTypeOf(run(rows, validate({ schema: z.object({ n: z.coerce.number() }) }))).toEqualTypeOf<
    { n: number }[]
  >()
  expectTypeOf(run(rows, validate({ schema: v.object({ s: v.string() }) }))).toEqualTypeOf<
    { s: string }[]
  >()
  expectTypeOf(
    run(hits, chain(validate({ required: ['timing.ms'] }), deepGet('timing.ms'))),
  ).toEqualTypeOf<number[]>()
})
