import { expectTypeOf, test } from 'vitest'
import { agg, aggregate, annotate, over, run } from '../index.js'

type Reading = { meter: string; kwh: number; note?: string }
declare const readings: Reading[]

test('each field has the type of its result', () => {
  const rows = run(
    readings,
    annotate({
      by: 'meter',
      order: { desc: 'kwh' },
      fields: {
        total: agg.sum('kwh'),
        place: over.rank(),
        before: over.lag('note'),
        after: over.lead({ of: (reading) => reading.kwh > 0, n: 2 }),
        soFar: over.running(agg.list('meter')),
        recent: over.rolling({ of: agg.mean('kwh'), size: 3 }),
      },
    }),
  )
  expectTypeOf(rows).toEqualTypeOf<
    {
      meter: string
      kwh: number
      note?: string
      total: number | null
      place: number
      before: string | null
      after: boolean | null
      soFar: string[]
      recent: number | null
    }[]
  >()
})

test('a field that is replaced has its new type', () => {
  const rows = run(readings, annotate({ fields: { note: over.running(agg.last('note')) } }))
  expectTypeOf(rows).toEqualTypeOf<{ meter: string; kwh: number; note: string | null }[]>()
})

test('mistakes do not compile', () => {
  // @ts-expect-error There is no such field.
  run(readings, annotate({ fields: { before: over.lag('kw') } }))
  // @ts-expect-error Nor is there inside an aggregator.
  run(readings, annotate({ fields: { soFar: over.running(agg.sum('kw')) } }))
  // @ts-expect-error Nor to order by.
  run(readings, annotate({ order: 'kw', fields: { n: over.index() } }))
  // @ts-expect-error A field of `over` is no aggregator.
  run(readings, aggregate({ fields: { n: over.index() } }))
})
