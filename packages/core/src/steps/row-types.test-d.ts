import { expectTypeOf, test } from 'vitest'
import { hits, sales, users, type Hit } from '../../../../test/step-fixtures.js'
import {
  agg,
  assign,
  batch,
  cast,
  chain,
  deepGet,
  explode,
  flatten,
  group,
  invert,
  limit,
  lookup,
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
} from '../index.js'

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

test('lists of keys, and nested kept paths', () => {
  const from = [{ a: 1, b: 'x', price: 2 }]
  const [row] = run(
    users,
    lookup({ from, key: ['a', 'b'], on: ['id', 'email'], value: 'price', as: 'price' }),
  )
  expectTypeOf(row!.price).toEqualTypeOf<number | undefined>()
  // @ts-expect-error misspelt
  run(users, lookup({ from, key: ['a', 'c'], on: ['id', 'email'], as: 'x' }))
  const [long] = run([{ a: { b: 1 }, x: 5 }], unpivot({ keep: ['a.b'] }))
  expectTypeOf(long!.a).toEqualTypeOf<{ b: number }>()
})
