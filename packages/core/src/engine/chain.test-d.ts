import { expectTypeOf, test } from 'vitest'
import { hits, sales, type Hit } from '../../../../test/step-fixtures.js'
import {
  agg,
  aggregate,
  chain,
  deepGet,
  input,
  limit,
  mapEach,
  nest,
  orderBy,
  rename,
  run,
  select,
  where,
  type Step,
} from '../index.js'

test('aggregators see the record as earlier steps have left it', () => {
  const rows = run(
    sales,
    chain(
      select({ n: 'sold' }),
      aggregate({ fields: { a: agg.first('n'), b: agg.list((row) => row.n > 0) } }),
      orderBy('a'),
    ),
  )
  expectTypeOf(rows).toEqualTypeOf<{ a: number | null; b: boolean[] }[]>()
  expectTypeOf(
    run(sales, chain(select({ n: 'sold' }), nest({ by: 'n', leaf: agg.list('n') }))),
  ).toEqualTypeOf<Record<string, number[]>[]>()
  // @ts-expect-error gone by then
  run(sales, chain(select({ n: 'sold' }), aggregate({ fields: { a: agg.sum('sold') } })))
})

test('types flow through twenty steps, and through nested chains', () => {
  const rows = run(
    [{ a: 1 }],
    chain(
      select({ b: 'a' }),
      rename({ b: 'c' }),
      select({ d: 'c' }),
      rename({ d: 'e' }),
      select({ f: 'e' }),
      rename({ f: 'g' }),
      select({ h: 'g' }),
      rename({ h: 'i' }),
      select({ j: 'i' }),
      rename({ j: 'k' }),
      select({ l: 'k' }),
      rename({ l: 'm' }),
      select({ n: 'm' }),
      rename({ n: 'o' }),
      select({ p: 'o' }),
      rename({ p: 'q' }),
      select({ r: 'q' }),
      rename({ r: 's' }),
      select({ t: 's' }),
      limit(1),
    ),
  )
  expectTypeOf(rows).toEqualTypeOf<{ t: number }[]>()
  expectTypeOf(
    run(
      hits,
      chain(
        chain(limit(1), deepGet('request')),
        chain(
          deepGet('url'),
          mapEach((url) => url.length),
        ),
      ),
    ),
  ).toEqualTypeOf<number[]>()
})

test('a pipeline in a variable names its input once', () => {
  const urls = chain(input<Hit>(), where({ status: 200 }), deepGet('request.url'))
  expectTypeOf(urls).toEqualTypeOf<Step<Hit, string>>()
  const annotated: Step<Hit, number> = chain(limit(1), deepGet('status'))
  expectTypeOf(run(hits, annotated)).toEqualTypeOf<number[]>()
  expectTypeOf(
    chain(
      where<Hit>((hit) => hit.status > 1),
      deepGet('at'),
    ),
  ).toEqualTypeOf<Step<Hit, Date>>()
  // @ts-expect-error the wrong input
  run(sales, urls)
  // @ts-expect-error the wrong output
  const wrong: Step<Hit, string> = chain(limit(1), deepGet('status'))
  void wrong
})
