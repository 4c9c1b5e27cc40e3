import { expectTypeOf, test } from 'vitest'
import { hits, type Hit } from '../../../../test/step-fixtures.js'
import { agg, aggregate, run } from '../index.js'

test('aggregate', () => {
  const rows = run(
    hits,
    aggregate({
      by: 'request.url',
      window: { time: 'at', size: '1m' },
      fields: {
        n: agg.count(),
        ms: agg.mean('timing.ms'),
        total: agg.sum((hit) => hit.status),
        latest: agg.max('at'),
        first: agg.first(),
        methods: agg.set('request.method'),
        p: agg.quantile({ of: 'status', p: 0.9 }),
        r: agg.correlation({ x: 'status', y: 'timing.ms' }),
        text: agg.join({ of: 'status' }),
      },
    }),
  )
  expectTypeOf(rows).toEqualTypeOf<
    {
      url: string
      n: number
      ms: number | null
      total: number | null
      latest: Date | null
      first: Hit | null
      methods: ('GET' | 'POST')[]
      p: number | null
      r: number | null
      text: string | null
      windowStart: Date
      windowEnd: Date
    }[]
  >()
  expectTypeOf(run([{ n: 1n }], aggregate({ fields: { n: agg.sum('n') } }))).toEqualTypeOf<
    { n: number | bigint | null }[]
  >()
  // @ts-expect-error misspelt
  run(hits, aggregate({ fields: { ms: agg.mean('timing.mss') } }))
  // @ts-expect-error not a number
  run(hits, aggregate({ fields: { ms: agg.mean('timing') } }))
  // @ts-expect-error misspelt
  run(hits, aggregate({ fields: {}, window: { time: 'when', gap: '1m' } }))
})

test('the mean and the quantiles of text are numbers', () => {
  const rows = run(
    [{ v: '1.5' }],
    aggregate({
      fields: { a: agg.mean('v'), b: agg.median('v'), c: agg.quantile({ of: 'v', p: 0.9 }) },
    }),
  )
  expectTypeOf(rows).toEqualTypeOf<{ a: number | null; b: number | null; c: number | null }[]>()
})
