import { expectTypeOf, test } from 'vitest'
import { get, getAll, getter, remove, set, update } from '../index.js'

interface Order {
  id: number
  customer?: { name: string; 'tax.id': string }
  lines: { qty: number; note?: string }[]
  pair: [string, number]
  hosts: Record<string, { disks: string[] }>
  byId: Map<string, { ok: boolean }>
  'flat.name': boolean
  'Cost Total $': number
}
declare const order: Order

test('reading follows names, indexes, quotes and wildcards', () => {
  expectTypeOf(get(order, 'id')).toEqualTypeOf<number>()
  expectTypeOf(get(order, '$')).toEqualTypeOf<Order>()
  expectTypeOf(get(order, '$.customer.name')).toEqualTypeOf<string | undefined>()
  expectTypeOf(get(order, 'customer["tax.id"]')).toEqualTypeOf<string | undefined>()
  expectTypeOf(get(order, 'lines[-1].qty')).toEqualTypeOf<number | undefined>()
  expectTypeOf(get(order, 'lines.length')).toEqualTypeOf<number>()
  expectTypeOf(get(order, 'lines[*].note')).toEqualTypeOf<string[]>()
  expectTypeOf(get(order, 'hosts.*.disks')).toEqualTypeOf<string[][]>()
  expectTypeOf(get(order, 'hosts.a.disks')).toEqualTypeOf<string[] | undefined>()
  expectTypeOf(get(order, 'byId.a.ok')).toEqualTypeOf<boolean | undefined>()
  expectTypeOf(get(order, 'pair[1]')).toEqualTypeOf<number>()
  expectTypeOf(get(order, 'flat.name')).toEqualTypeOf<boolean>()
  expectTypeOf(get(order, 'Cost Total $')).toEqualTypeOf<number>()
  expectTypeOf(get(order, '$..qty')).toEqualTypeOf<unknown[]>()
  expectTypeOf(get(order, ['lines', 0, 'qty'])).toEqualTypeOf<number | undefined>()
  expectTypeOf(getAll(order, 'id')).toEqualTypeOf<number[]>()
  expectTypeOf([order].map(getter('lines[0].qty'))).toEqualTypeOf<(number | undefined)[]>()
})

test('a fallback takes the place of undefined', () => {
  expectTypeOf(get(order, 'lines[0].qty', 0)).toEqualTypeOf<number>()
})

test('unknown values and plain strings give unknown', () => {
  expectTypeOf(get(order as unknown, 'a.b')).toEqualTypeOf<unknown>()
  expectTypeOf(get(order, 'a' as string)).toEqualTypeOf<unknown>()
  expectTypeOf(get(order, ['a'] as string[])).toEqualTypeOf<unknown>()
})

test('writing gives the changed type', () => {
  expectTypeOf(set({ a: 1 }, 'b.c[0]', 'x' as string)).toEqualTypeOf<{
    a: number
    b: { c: string[] }
  }>()
  expectTypeOf(update({ xs: [{ n: 1 }] }, 'xs[*].n', (n) => n.toFixed())).toEqualTypeOf<{
    xs: { n: string }[]
  }>()
  expectTypeOf(remove({ a: { b: 1, c: 2 } }, 'a.b')).toEqualTypeOf<{ a: { c: number } }>()
})

test('recursive types cost only the path that is given', () => {
  interface Tree {
    value: number
    left: Tree
    right: Tree
    all: Tree[]
  }
  expectTypeOf(
    get({} as Tree, 'left.right.left.right.left.right.left.right.left.value'),
  ).toEqualTypeOf<number>()
})
