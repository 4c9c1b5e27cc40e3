import * as v from 'valibot'
import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import {
  agg,
  aggregate,
  assign,
  batch,
  cast,
  chain,
  deepGet,
  defineAggregator,
  defineStep,
  explode,
  flatten,
  group,
  input,
  invert,
  limit,
  lookup,
  mapEach,
  nest,
  omit,
  orderBy,
  pivot,
  prune,
  regroup,
  rekey,
  rename,
  run,
  select,
  split,
  top,
  unflatten,
  unique,
  unnest,
  unpivot,
  validate,
  where,
  type Step,
} from '../index.js'

interface Hit {
  status: number
  request: { url: string; method: 'GET' | 'POST' }
  timing?: { ms: number }
  tags: string[]
  at: Date
}
declare const hits: Hit[]
declare const sales: { shop: string; month: string; sold: number; note?: string }[]

test('deepGet', () => {
  expectTypeOf(run(hits, deepGet('request.url'))).toEqualTypeOf<string[]>()
  expectTypeOf(run(hits, deepGet('timing.ms'))).toEqualTypeOf<(number | undefined)[]>()
  expectTypeOf(run(hits, deepGet({ path: 'timing.ms', fallback: 0 }))).toEqualTypeOf<number[]>()
  // @ts-expect-error misspelt
  run(hits, deepGet('request.uri'))
})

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

test('assign, omit and rename', () => {
  const [one] = [[{ a: 1, b: { c: 'x' } }]]
  expectTypeOf(
    run(one, assign({ 'b.d': 'a', a: (r) => String(r.a), e: { value: true } })),
  ).toEqualTypeOf<{ a: string; b: { c: string; d: number }; e: true }[]>()
  expectTypeOf(run(sales, chain(select(['note']), assign({ copy: 'note' })))).toEqualTypeOf<
    { note?: string; copy?: string }[]
  >()
  expectTypeOf(run(one, omit(['b.c']))).toEqualTypeOf<{ a: number; b: {} }[]>()
  expectTypeOf(run(one, rename({ a: 'z', 'b.c': 'a' }))).toEqualTypeOf<
    { z: number; a: string; b: {} }[]
  >()
  // @ts-expect-error misspelt
  run(one, omit(['b.x']))
  // @ts-expect-error misspelt
  run(one, rename({ x: 'y' }))
  // @ts-expect-error misspelt
  run(one, assign({ x: 'y' }))
})

test('where checks paths, operators and values, and narrows by a guard', () => {
  expectTypeOf(
    run(hits, where({ status: { lt: 400 }, 'request.method': 'GET', 'tags[*]': { in: ['a'] } })),
  ).toEqualTypeOf<Hit[]>()
  run(hits, where({ anyOf: [{ at: { gt: '2024-01-01' } }, { not: { timing: { exists: true } } }] }))
  expectTypeOf(
    run(
      hits,
      where((hit) => hit.status > 1),
    ),
  ).toEqualTypeOf<Hit[]>()
  expectTypeOf(
    run(
      [1, 'a'],
      where((x) => typeof x === 'string'),
    ),
  ).toEqualTypeOf<string[]>()
  // @ts-expect-error misspelt
  run(hits, where({ statos: 200 }))
  // @ts-expect-error misspelt
  run(hits, where({ anyOf: [{ status: 1 }, { statos: 200 }] }))
  // @ts-expect-error no such operator
  run(hits, where({ status: { less: 400 } }))
  // @ts-expect-error no such method
  run(hits, where({ 'request.method': 'PUT' }))
  // @ts-expect-error text is never above a number
  run(hits, where({ status: { gt: '1' } }))
})

test('prune, explode, split and cast', () => {
  const posts = [{ id: 'a:b', tags: ['x'] }]
  expectTypeOf(run(hits, prune({ path: 'tags[*]', where: (tag) => tag.length > 1 }))).toEqualTypeOf<
    Hit[]
  >()
  expectTypeOf(run(posts, prune({ path: 'id', where: { $: 'a' } }))).toEqualTypeOf<
    { id?: string; tags: string[] }[]
  >()
  expectTypeOf(run(posts, explode('tags'))).toEqualTypeOf<{ id: string; tags: string }[]>()
  expectTypeOf(
    run(posts, explode({ path: 'tags', as: 'tag', index: 'i', keepEmpty: true })),
  ).toEqualTypeOf<{ id: string; tag?: string; i?: number }[]>()
  expectTypeOf(run(posts, split({ path: 'id', on: ':' }))).toEqualTypeOf<
    { id: string[]; tags: string[] }[]
  >()
  expectTypeOf(run(posts, split({ path: 'id', on: ':', into: ['x', 'y'] }))).toEqualTypeOf<
    { x: string; y?: string; tags: string[] }[]
  >()
  expectTypeOf(
    run(posts, cast({ id: { type: 'date', format: 'YYYY' }, 'tags[*]': 'number' })),
  ).toEqualTypeOf<{ id: Date; tags: number[] }[]>()
  // @ts-expect-error not text
  run(hits, split({ path: 'status', on: ':' }))
})

test('flatten and unflatten', () => {
  const records = [{ a: { b: 1, c: { d: 'x' } } }]
  expectTypeOf(run(records, flatten())).toEqualTypeOf<{ 'a.b': number; 'a.c.d': string }[]>()
  expectTypeOf(
    run(records, chain(flatten({ separator: '/' }), unflatten({ separator: '/' }))),
  ).toEqualTypeOf<typeof records>()
  expectTypeOf(run(hits, chain(flatten(), deepGet('request.url')))).toEqualTypeOf<string[]>()
})

test('unnest, unpivot, invert and rekey', () => {
  const trees: { id: number; tree: Record<string, Record<string, boolean>> }[] = []
  expectTypeOf(run(trees, unnest({ at: 'tree', levels: ['r', 'c'], value: 'v' }))).toEqualTypeOf<
    { id: number; r: string; c: string; v: boolean }[]
  >()
  expectTypeOf(run([{ day: 'a', hi: 1, lo: 2 }], unpivot({ keep: ['day'] }))).toEqualTypeOf<
    { day: string; name: 'hi' | 'lo'; value: number }[]
  >()
  expectTypeOf(run([{ a: [1] }], invert())).toEqualTypeOf<Record<string, string[]>[]>()
  expectTypeOf(run([new Map([[1, true]])], invert())).toEqualTypeOf<Map<boolean, number[]>[]>()
  expectTypeOf(
    run([{ a: { x: 1 }, b: { y: '' }, c: 1 }], rekey({ map: { a: 'all', b: 'all' } })),
  ).toEqualTypeOf<{ all: { x: number; y: string }; c: number }[]>()
})

test('lookup', () => {
  const codes = [{ c: 'NO' }]
  const countries = [{ code: 'NO', name: 'Norway' }]
  expectTypeOf(run(codes, lookup({ from: { NO: 47 }, on: 'c', as: 'dial' }))).toEqualTypeOf<
    { c: string; dial?: number }[]
  >()
  expectTypeOf(
    run(
      codes,
      lookup({ from: countries, key: 'code', on: 'c', value: 'name', as: 'name', missing: 'drop' }),
    ),
  ).toEqualTypeOf<{ c: string; name: string }[]>()
  // @ts-expect-error misspelt
  run(codes, lookup({ from: countries, key: 'cod', on: 'c', as: 'x' }))
})

test('validate takes the type of its schema, or fills in the required paths', () => {
  const rows: unknown[] = []
  expectTypeOf(run(rows, validate({ schema: z.object({ n: z.coerce.number() }) }))).toEqualTypeOf<
    { n: number }[]
  >()
  expectTypeOf(run(rows, validate({ schema: v.object({ s: v.string() }) }))).toEqualTypeOf<
    { s: string }[]
  >()
  expectTypeOf(
    run(hits, chain(validate({ required: ['timing.ms'] }), deepGet('timing.ms'))),
  ).toEqualTypeOf<number[]>()
})

test('group and regroup', () => {
  expectTypeOf(run(hits, group({ by: 'request.url' }))).toEqualTypeOf<
    { url: string; items: Hit[] }[]
  >()
  expectTypeOf(
    run(hits, group({ by: ['status', 'timing.ms'], value: 'at', as: 'times' })),
  ).toEqualTypeOf<{ status: number; ms: number | null; times: Date[] }[]>()
  expectTypeOf(
    run(hits, group({ by: (hit) => hit.status > 1, value: (hit) => hit.tags })),
  ).toEqualTypeOf<{ key: boolean; items: string[][] }[]>()
  expectTypeOf(
    run(hits, group({ by: { s: 'status', n: (hit) => hit.tags.length }, value: 'status' })),
  ).toEqualTypeOf<{ s: number; n: number; items: number[] }[]>()
  expectTypeOf(
    run(hits, regroup({ from: 'tags', by: { tag: 'tags' }, value: 'status' })),
  ).toEqualTypeOf<{ tag: string; items: number[] }[]>()
  expectTypeOf(
    run(sales, chain(group({ by: 'shop' }), regroup({ by: 'items.month', value: 'shop' }))),
  ).toEqualTypeOf<{ month: string; items: string[] }[]>()
  // @ts-expect-error misspelt
  run(hits, group({ by: ['status', 'requests'] }))
})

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

test('nest and pivot', () => {
  expectTypeOf(run(hits, nest({ by: 'status' }))).toEqualTypeOf<Record<string, Hit[]>[]>()
  expectTypeOf(
    run(hits, nest({ by: ['status', 'at'], leaf: agg.only('tags'), into: 'map' })),
  ).toEqualTypeOf<Map<number, Map<Date, string[] | null>>[]>()
  expectTypeOf(
    run(
      sales,
      pivot({ by: 'shop', column: 'month', value: agg.sum('sold'), columns: ['jan', 'feb'] }),
    ),
  ).toEqualTypeOf<{ shop: string; jan: number | null; feb: number | null }[]>()
  const [wide] = run(sales, pivot({ by: 'shop', column: 'month', value: 'sold', fill: 0 }))
  expectTypeOf(wide!.shop).toEqualTypeOf<string>()
  expectTypeOf(wide!.jan).toEqualTypeOf<string | number | undefined>()
  // @ts-expect-error misspelt
  run(sales, pivot({ by: 'shop', column: 'month', value: 'sould' }))
  // @ts-expect-error misspelt
  run(sales, pivot({ by: 'shop', column: 'month', value: agg.sum('sould') }))
})

test('steps that keep the record type', () => {
  const rows = run(
    hits,
    chain(
      unique(),
      unique({ by: 'status' }),
      orderBy([{ desc: 'timing.ms' }, (hit) => hit.at]),
      top({ n: 1, order: 'at', by: 'status' }),
      limit(3),
      batch(2),
    ),
  )
  expectTypeOf(rows).toEqualTypeOf<Hit[][]>()
  // @ts-expect-error misspelt
  run(hits, orderBy({ desc: 'ms' }))
  // @ts-expect-error misspelt
  run(hits, orderBy(['status', { desc: 'ms' }]))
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
