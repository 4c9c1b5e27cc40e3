import type { Observable } from 'rxjs'
import { expectTypeOf, test } from 'vitest'
import {
  agg,
  aggregate,
  chain,
  deepGet,
  groupStreams,
  orderBy,
  toOperator,
  where,
  type GroupStream,
} from './index.js'

interface Hit {
  status: number
  request: { url: string }
  timing: { ms: number }
}
type Row = { url: string; hits: number; ms: number | null }
declare const hits$: Observable<Hit>

test('the record type flows through pipe', () => {
  const rows$ = hits$.pipe(
    toOperator(
      chain(
        where({ status: { lt: 400 } }),
        aggregate({ by: 'request.url', fields: { hits: agg.count(), ms: agg.mean('timing.ms') } }),
        orderBy({ desc: 'ms' }),
      ),
    ),
  )
  expectTypeOf(rows$).toEqualTypeOf<Observable<Row>>()
  // @ts-expect-error misspelt
  hits$.pipe(toOperator(deepGet('request.uri')))
})

test('group streams have typed keys', () => {
  expectTypeOf(hits$.pipe(groupStreams({ by: ['status', 'request.url'] }))).toEqualTypeOf<
    Observable<GroupStream<[number, string], Hit>>
  >()
})
