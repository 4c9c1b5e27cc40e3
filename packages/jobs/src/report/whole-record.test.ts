import { fromSpec, run, type KeyfoldError, type Spec } from '@keyfold/core'
import { neededItems } from '@keyfold/core/internal'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { collect, range } from '../../../../test/support.js'
import { runFiles } from '../index.js'

const { file } = scratchFolder()

const item = (n: number) => ({
  sku: `s${n % 7}`,
  qty: n % 41 === 0 ? 'oops' : n,
  size: { w: n % 3, h: 2 },
  tags: [{ t: n % 2, u: 1 }],
})

/** Mostly lists, but also all else that `explode` takes. */
function itemsOf(n: number): unknown {
  const odd = [[], null, item(41 * (n % 2)), 5, [[item(n)], 'x', null], undefined]
  return n % 5 === 0 ? odd[(n / 5) % odd.length] : range(n % 4).map((at) => item(n + at))
}

const records: unknown[] = JSON.parse(
  JSON.stringify(range(700).map((n) => ({ n, items: itemsOf(n), in: { items: itemsOf(n), n } }))),
)
const path = file('orders.ndjson', records.map((record) => `${JSON.stringify(record)}\n`).join(''))
const sum = (of: string, by = 'n') => ({ aggregate: { by, fields: { sum: { sum: of } } } })
const explode = { explode: 'items' }

test.each<[spec: Spec, skips: boolean]>([
  [[explode, sum('items.qty', 'items.size.w')], true],
  [[explode, { aggregate: { fields: { n: 'count' } } }], true],
  [[explode, sum('items.length')], true],
  [[explode, sum('items.qty', 'items.tags[0].u')], true],
  [[explode, { where: { 'items.sku': 's1' } }, { assign: { m: 'n' } }, sum('items.qty')], true],
  [[{ explode: { path: 'items', as: 'x', index: 'i', keepEmpty: true } }, sum('x.qty', 'i')], true],
  [[{ explode: 'in.items' }, sum('in.items.qty', 'in.n')], true],
  [[{ explode: { path: 'in.items', as: 'x' } }, sum('x.qty', 'in')], true],
  [[{ explode: { path: 'items', as: 'n' } }, sum('n.qty')], false],
  [[explode, sum('items.qty', 'items')], false],
  [[explode, sum('items[0].qty')], false],
  [[{ explode: 'in.items' }, sum('in.items.qty', 'in')], false],
  [[explode, { assign: { 'items.m': 'n' } }, sum('items.qty')], false],
  [[explode, { omit: ['items.sku'] }, sum('items.qty')], false],
  [[explode, { explode: 'items.tags' }, sum('items.qty', 'items.tags.t')], false],
  [[{ where: { 'items[0].sku': 's1' } }, explode, sum('items.qty')], false],
])('skipping fields inside a list changes no row or reject: %j', async (spec, skips) => {
  const keeping = (rejects: unknown[]) => ({
    onWarning() {},
    onReject: ({ reason }: KeyfoldError, record: unknown) => rejects.push([reason, record]),
  })
  const [expected, rejects]: [unknown[], unknown[]] = [[], []]
  const rows = run(records, fromSpec(spec), keeping(expected))
  expect(await collect(runFiles(path, spec, keeping(rejects)))).toEqual(rows)
  expect(rejects).toEqual(expected)
  expect(neededItems(fromSpec(spec)) !== undefined).toBe(skips)
})
