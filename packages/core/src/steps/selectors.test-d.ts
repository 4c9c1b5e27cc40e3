import { expectTypeOf, test } from 'vitest'
import { hits, sales, type Hit } from '../../../../test/step-fixtures.js'
import {
  agg,
  aggregate,
  assign,
  cast,
  chain,
  deepGet,
  group,
  limit,
  lookup,
  nest,
  omit,
  orderBy,
  pivot,
  regroup,
  run,
  select,
  top,
  unique,
  where,
} from '../index.js'

test('every selector can be an unannotated function', () => {
  expectTypeOf(
    run(
      hits,
      aggregate({
        by: (hit) => hit.status,
        window: { time: (hit) => hit.at, gap: '1s' },
        fields: { a: agg.list((hit) => hit.status) },
      }),
    ),
  ).toEqualTypeOf<{ key: number; a: number[]; windowStart: Date; windowEnd: Date }[]>()
  expectTypeOf(run(hits, aggregate({ by: ['status', (hit) => hit.at], fields: {} }))).toEqualTypeOf<
    { status: number; key: Date }[]
  >()
  expectTypeOf(
    run(
      sales,
      pivot({ by: (s) => s.shop, column: (s) => s.month, value: (s) => s.sold, columns: [1] }),
    ),
  ).toEqualTypeOf<{ key: string; 1: number | null }[]>()
  expectTypeOf(
    run(
      [{ a: 1 }],
      lookup({
        from: [{ k: 1 }],
        key: (row) => row.k,
        on: (r) => r.a,
        value: (row) => row.k > 0,
        as: 'b',
      }),
    ),
  ).toEqualTypeOf<{ a: number; b?: boolean }[]>()
  expectTypeOf(
    run(hits, regroup({ from: 'tags', by: (hit) => hit.tags, value: (hit) => hit.status })),
  ).toEqualTypeOf<{ key: string; items: number[] }[]>()
  expectTypeOf(
    run(
      hits,
      chain(
        unique({ by: (hit) => hit.at }),
        top({ n: 1, by: (hit) => hit.at, order: { desc: (hit) => hit.at } }),
      ),
    ),
  ).toEqualTypeOf<Hit[]>()
  expectTypeOf(
    run(hits, nest({ by: (hit) => hit.status, leaf: agg.sum((hit) => hit.status) })),
  ).toEqualTypeOf<Record<string, number | null>[]>()
})

test('unknown records and plain strings are accepted', () => {
  const path = 'a' as string
  expectTypeOf(
    run([] as unknown[], aggregate({ by: 'a.b', fields: { n: agg.mean('c') } })),
  ).toEqualTypeOf<{ b: unknown; n: number | null }[]>()
  expectTypeOf(run(hits, deepGet(path))).toEqualTypeOf<unknown[]>()
  run(
    hits,
    chain(
      where({ [path]: 1 }),
      group({ by: path }),
      orderBy(path),
      select([path]),
      omit([path]),
      limit(1),
    ),
  )
  run(
    [] as Record<string, unknown>[],
    chain(where({ a: { gt: 1 } }), assign({ b: 'c.d' }), cast({ x: 'number' }), group({ by: 'y' })),
  )
  const untyped = chain(
    where({ a: 1 }),
    aggregate({ by: 'a', fields: { n: agg.count() } }),
    orderBy('n'),
  )
  expectTypeOf(run(hits, untyped)).toEqualTypeOf<{ a: unknown; n: number }[]>()
})
