import type { Held } from '@keyfold/core/internal'

/** What it takes to find an entry by its key: a slot in a `Map`. */
const INDEX_OVERHEAD = 44
const ENTRIES_SAMPLED = 32
const ITEMS_SAMPLED = 16
const DEEPEST = 32

/**
 * An estimate of the heap bytes that a stage holds, from V8's sizes on 64-bit machines. It looks at
 * a sample of the entries, or at each if `isThorough`; of long lists inside them, always a sample.
 */
export function weigh(held: readonly Held[], isThorough: boolean): number {
  let bytes = 0
  for (const { count, entries, isIndexed } of held) {
    if (entries.length === 0) continue
    const weighEntry = (entry: unknown): number =>
      (isIndexed ? INDEX_OVERHEAD : 0) + 12 + sizeOf(entry, [])
    const most = isThorough ? Infinity : ENTRIES_SAMPLED
    bytes += (total(entries, most, weighEntry) * count) / entries.length
  }
  return bytes
}

/** The sum over all items, judged from at most `most` that are evenly spread. */
function total<Item>(items: readonly Item[], most: number, size: (item: Item) => number): number {
  const taken = Math.min(items.length, most)
  let sum = 0
  for (let index = 0; index < taken; index++) {
    // The sample leaves out the first item, which is often by far the largest.
    sum += size(items[Math.floor(((index + 0.5) * items.length) / taken)]!)
  }
  return taken === 0 ? 0 : (sum * items.length) / taken
}

function sizeOf(value: unknown, parents: object[]): number {
  if (typeof value === 'string') return 24 + value.length
  if (typeof value === 'number') return (value | 0) === value ? 0 : 16
  if (typeof value === 'bigint') return 32
  if (typeof value !== 'object' || value === null) return 0
  if (parents.length > DEEPEST || parents.includes(value)) return 0
  parents.push(value)
  // Each level down takes a smaller sample, which bounds the work on bushy values.
  const most = Math.max(1, ITEMS_SAMPLED >> Math.max(0, parents.length - 4))
  const bytes = sizeOfObject(value, most, (inner) => 8 + sizeOf(inner, parents))
  parents.pop()
  return bytes
}

function sizeOfObject(value: object, most: number, slot: (inner: unknown) => number): number {
  if (Array.isArray(value)) return 48 + total(value, most, slot)
  if (value instanceof Date) return 96
  if (ArrayBuffer.isView(value)) return 96 + value.byteLength
  if (!(value instanceof Map || value instanceof Set)) {
    return 24 + total(Object.values(value), most * 4, slot)
  }
  const first: unknown[] = []
  for (const entry of value) if (first.push(entry) >= most) break
  return 200 + (first.length === 0 ? 0 : (total(first, most, slot) * value.size) / first.length)
}
