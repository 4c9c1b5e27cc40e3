import { expectTypeOf, test } from 'vitest'
import { hits } from '../../../../test/step-fixtures.js'
import { aggregate, chain, defineAggregator, defineStep, run } from '../index.js'

test('your own steps and aggregators', () => {
  const twice = defineStep('twice', <T>() => ({ push: (record: T) => [record, record] }))
  const longest = defineAggregator('longest', {
    create: () => '',
    add: (state, text: string) => (text.length > state.length ? text : state),
    merge: (a, b) => (b.length > a.length ? b : a),
    result: (state) => state,
  })
  expectTypeOf(
    run(hits, chain(twice(), aggregate({ fields: { url: longest('request.url') } }))),
  ).toEqualTypeOf<{ url: string }[]>()
  // @ts-expect-error misspelt
  run(hits, aggregate({ fields: { url: longest('request.uri') } }))
})
