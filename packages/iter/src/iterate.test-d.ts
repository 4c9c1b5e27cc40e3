import { expectTypeOf, test } from 'vitest'
import { agg, aggregate, chain, deepGet, iterate, iterateBatches, orderBy, where } from './index.js'

interface Hit {
  status: number
  request: { url: string }
  timing: { ms: number }
}
type Row = { url: string; hits: number; ms: number | null }
declare const hits: AsyncIterable<Hit>
declare const pages: AsyncIterable<Hit[]>

test('the record type flows from the source', () => {
  const rows = iterate(
    hits,
    chain(
      where({ status: { lt: 400 } }),
      aggregate({ by: 'request.url', fields: { hits: agg.count(), ms: agg.mean('timing.ms') } }),
      orderBy({ desc: 'ms' }),
    ),
  )
  expectTypeOf(rows).toEqualTypeOf<AsyncGenerator<Row, void, undefined>>()
  expectTypeOf(iterateBatches(pages, deepGet('status'))).toEqualTypeOf<
    AsyncGenerator<number[], void, undefined>
  >()
  // @ts-expect-error misspelt
  iterate(hits, deepGet('request.uri'))
})

test('the records of a list of promises are what they resolve to', () => {
  const statuses = iterate([] as Promise<Hit>[], deepGet('status'))
  expectTypeOf(statuses).toEqualTypeOf<AsyncGenerator<number, void, undefined>>()
  const plain = iterate([] as Hit[], deepGet('status'))
  expectTypeOf(plain).toEqualTypeOf<AsyncGenerator<number, void, undefined>>()
})
