import type { Held } from '@keyfold/core/internal'

/** What it takes to find an entry by its key: a slot in a `Map`. */
const INDEX_OVERHEAD = 44
/** V8 keeps an object with this many fields as a hash table, in which each takes so much more room. */
const HASHED = { leastFields: 128, fieldOverhead: 48 }
const ENTRIES_SAMPLED = 32
const ITEMS_SAMPLED = 16
const DEEPEST = 32

/** An estimate of the heap bytes that a stage holds, from a few entries, and a few items of each list. */
export function weighSample(held: readonly Held[]): number {
  return new Scale(true, Infinity).weigh(held)
}

/** The same, from all that it holds. Once that is more than `enough`, the rest is not looked at. */
export function weighAll(held: readonly Held[], enough: number): number {
  return new Scale(false, enough).weigh(held)
}

/** The heap bytes of one value, from a few items of each list. */
export function weighValue(value: unknown): number {
  const scale = new Scale(true, Infinity)
  scale.add(value, 1)
  return scale.bytes
}

/** Adds up V8's sizes on 64-bit machines. A value that stands for others is added that many `times`. */
class Scale {
  bytes = 0
  private readonly parents: object[] = []
  private readonly isSampling: boolean
  private readonly enough: number

  constructor(isSampling: boolean, enough: number) {
    this.isSampling = isSampling
    this.enough = enough
  }

  weigh(held: readonly Held[]): number {
    for (const { count, entries: listed, all, isIndexed } of held) {
      const entries = this.isSampling || all === undefined ? listed : [...all]
      if (entries.length === 0) continue
      this.bytes += count * (isIndexed ? INDEX_OVERHEAD + 4 : 4)
      this.addItems(entries, count / entries.length, this.isSampling ? ENTRIES_SAMPLED : Infinity)
    }
    return this.bytes
  }

  add(value: unknown, times: number): void {
    if (typeof value === 'string') this.bytes += (24 + value.length) * times
    else if (typeof value === 'number') this.bytes += (value | 0) === value ? 0 : 16 * times
    else if (typeof value === 'bigint') this.bytes += 32 * times
    else if (typeof value === 'object' && value !== null) {
      const { parents } = this
      if (parents.length > DEEPEST || parents.includes(value)) return
      parents.push(value)
      this.addObject(value, times)
      parents.pop()
    }
  }

  private addObject(value: object, times: number): void {
    // Each level down takes a smaller sample, which bounds the work on bushy values.
    const sample = Math.max(1, ITEMS_SAMPLED >> Math.max(0, this.parents.length - 4))
    const most = this.isSampling ? sample : Infinity
    if (Array.isArray(value)) {
      this.bytes += 48 * times
      this.addItems(value, times, most)
    } else if (value instanceof Date) this.bytes += 96 * times
    else if (ArrayBuffer.isView(value)) this.bytes += (96 + value.byteLength) * times
    else if (value instanceof Map || value instanceof Set) {
      const first: unknown[] = []
      for (const entry of value) if (first.push(entry) >= most) break
      this.bytes += 200 * times
      this.addItems(first, (times * value.size) / first.length, most)
    } else {
      const fields = Object.values(value)
      const perField = fields.length < HASHED.leastFields ? 0 : HASHED.fieldOverhead
      this.bytes += (24 + perField * fields.length) * times
      this.addItems(fields, times, most * 4)
    }
  }

  /** Judges the items from at most `most` that are evenly spread. */
  private addItems(items: readonly unknown[], times: number, most: number): void {
    const taken = Math.min(items.length, most)
    const spacing = items.length / taken
    for (let index = 0; index < taken && this.bytes <= this.enough; index++) {
      this.bytes += 8 * times * spacing
      // A sample leaves out the first item, which is often by far the largest.
      this.add(items[Math.floor((index + 0.5) * spacing)], times * spacing)
    }
  }
}
