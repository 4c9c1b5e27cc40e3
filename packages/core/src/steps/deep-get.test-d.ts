import { expectTypeOf, test } from 'vitest'
import { hits } from '../../../../test/step-fixtures.js'
import { deepGet, run } from '../index.js'

test('deepGet', () => {
  expectTypeOf(run(hits, deepGet('request.url'))).toEqualTypeOf<string[]>()
  expectTypeOf(run(hits, deepGet('timing.ms'))).toEqualTypeOf<(number | undefined)[]>()
  expectTypeOf(run(hits, deepGet({ path: 'timing.ms', fallback: 0 }))).toEqualTypeOf<number[]>()
  // @ts-expect-error misspelt
  run(hits, deepGet('request.uri'))
})
