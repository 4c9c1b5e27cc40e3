import { expectTypeOf, test } from 'vitest'
import { hits } from '../../../../test/step-fixtures.js'
import { run, select } from '../index.js'

test('select', () => {
  expectTypeOf(run(hits, select(['status', 'request.url', 'timing.ms']))).toEqualTypeOf<
    { status: number; request: { url: string }; timing?: { ms: number } }[]
  >()
  expectTypeOf(
    run(hits, select({ url: 'request.url', ms: 'timing.ms', 'is.ok': (hit) => hit.status < 400 })),
  ).toEqualTypeOf<{ url: string; ms?: number; is: { ok: boolean } }[]>()
  // @ts-expect-error misspelt
  run(hits, select(['status', 'stats']))
  // @ts-expect-error misspelt
  run(hits, select({ a: 'request.uri' }))
})
