import { isList, isObject, isPlainObject } from '../kind/kinds.js'

/** Rows that wait together should come to no more than this: a few megabytes. */
const MOST_BULK = 32_768

/**
 * About how many values a row holds, judged in passing from the first item of each list. Batching
 * by count alone would gather a thousand groups of a million records each.
 */
export function bulkOf(value: unknown, levels = 4): number {
  if (typeof value === 'string') return 1 + (value.length >> 6)
  if (!isObject(value) || levels === 0) return 1
  if (isList(value)) return 1 + value.length * bulkOf(value[0], levels - 1)
  if (ArrayBuffer.isView(value)) return 1 + (value.byteLength >> 6)
  if (value instanceof Map || value instanceof Set) return 1 + value.size
  let bulk = 1
  if (isPlainObject(value)) for (const name in value) bulk += bulkOf(value[name], levels - 1)
  return bulk
}

/** About how much of a batch a row fills. Rows that wait together should come to no more than 1. */
export function batchShare(row: unknown): number {
  return bulkOf(row) / MOST_BULK
}
