import { ByteList } from './byte-list.js'

/** The different values of a column, and for each of its values which of them it is. */
export interface Dictionary {
  readonly entries: ByteList
  readonly size: number
  readonly indexes: Int32Array
}

/** If hardly any of the first values repeats, the rest are not tried. */
const SAMPLE = 4096
const MOST_IN_SAMPLE = 0.99 * SAMPLE

/** Indexes have at most 24 bits. */
const MOST_ENTRIES = 2 ** 20

/**
 * The dictionary of values in the plain encoding, unless it would take over half of their bytes.
 * Each has `width` bytes, at least four, or else starts with its length.
 */
export function dictionaryOf(
  { view, length }: ByteList,
  count: number,
  width: number | undefined,
): Dictionary | undefined {
  const mostEntries = Math.min(count, MOST_ENTRIES)
  const shift = Math.clz32(mostEntries) - 1
  // A hash table with open addressing. A slot has an entry's index plus one.
  const slots = new Int32Array(2 ** (32 - shift))
  const mask = slots.length - 1
  const starts = new Int32Array(mostEntries)
  const indexes = new Int32Array(count)
  const entries = new ByteList()
  let size = 0
  for (let index = 0, start = 0; index < count; index++) {
    const bytes = width ?? 4 + view.getInt32(start, true)
    let slot = hashOf(view, start, bytes) >>> shift
    let entry = slots[slot]! - 1
    while (entry >= 0 && !isSame(view, start, entries.view, starts[entry]!, bytes)) {
      slot = (slot + 1) & mask
      entry = slots[slot]! - 1
    }
    if (entry < 0) {
      if (size === mostEntries || 2 * (entries.length + bytes) > length) return undefined
      if (index < SAMPLE && size > MOST_IN_SAMPLE) return undefined
      entry = size++
      slots[slot] = size
      starts[entry] = entries.extend(bytes)
      copy(view, start, entries.view, starts[entry]!, bytes)
    }
    indexes[index] = entry
    start += bytes
  }
  return { entries, size, indexes }
}

// These three take four bytes at a time. The last four may overlap those before them.

function hashOf(view: DataView, start: number, bytes: number): number {
  const last = start + bytes - 4
  let hash = 0
  for (let offset = start; offset < last; offset += 4) {
    hash = Math.imul(hash ^ view.getInt32(offset, true), 0x9e3779b1)
    hash ^= hash >>> 15
  }
  return Math.imul(hash ^ view.getInt32(last, true), 0x85ebca6b)
}

/** Values of different lengths differ in their first four bytes, so neither is read past its end. */
function isSame(
  one: DataView,
  at: number,
  other: DataView,
  otherAt: number,
  bytes: number,
): boolean {
  const last = bytes - 4
  for (let done = 0; done < last; done += 4)
    if (one.getInt32(at + done, true) !== other.getInt32(otherAt + done, true)) return false
  return one.getInt32(at + last, true) === other.getInt32(otherAt + last, true)
}

function copy(source: DataView, from: number, target: DataView, to: number, bytes: number): void {
  const last = bytes - 4
  for (let done = 0; done < last; done += 4)
    target.setInt32(to + done, source.getInt32(from + done, true), true)
  target.setInt32(to + last, source.getInt32(from + last, true), true)
}
