import { expectTypeOf, test } from 'vitest'
import { agg, aggregate, chain, deepGet, orderBy, toTransformStream, where } from './index.js'

interface Hit {
  status: number
  request: { url: string }
  timing: { ms: number }
}
type Row = { url: string; hits: number; ms: number | null }
declare const hits: ReadableStream<Hit>

test('the record type flows through pipeThrough', () => {
  const rows = hits.pipeThrough(
    toTransformStream(
      chain(
        where({ status: { lt: 400 } }),
        aggregate({ by: 'request.url', fields: { hits: agg.count(), ms: agg.mean('timing.ms') } }),
        orderBy({ desc: 'ms' }),
      ),
    ),
  )
  expectTypeOf(rows).toEqualTypeOf<ReadableStream<Row>>()
  // @ts-expect-error misspelt
  hits.pipeThrough(toTransformStream(deepGet('request.uri')))
})
