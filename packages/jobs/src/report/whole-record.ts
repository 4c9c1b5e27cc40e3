import { fieldEntries, isList, isPlainObject, recordOf } from '@keyfold/core/internal'

/**
 * What a step would have been given if the reader had left no field out. `read` is what the reader
 * made of the record, and `given` what earlier steps made of that. They never touched the rest.
 */
export function restoreSkipped(whole: unknown, read: unknown, given: unknown): unknown {
  if (given === read) return whole
  // A step may have moved a part of the record elsewhere, as `explode` does with a list's items.
  const wholes = new Map<unknown, unknown>()
  function pair(whole: unknown, read: unknown): void {
    if (isList(read) && isList(whole)) read.forEach((item, index) => wholes.set(item, whole[index]))
    else if (isPlainObject(read) && isPlainObject(whole)) {
      wholes.set(read, whole)
      for (const [name, value] of fieldEntries(read)) pair(whole[name], value)
    }
  }

  function restore(whole: unknown, read: unknown, given: unknown): unknown {
    if (given === read) return whole
    if (!isPlainObject(given)) return given
    if (wholes.has(given)) return wholes.get(given)
    if (!isPlainObject(whole) || !isPlainObject(read)) return given
    const entries: [string, unknown][] = []
    for (const [name, value] of fieldEntries(whole)) {
      if (Object.hasOwn(given, name)) entries.push([name, restore(value, read[name], given[name])])
      else if (!Object.hasOwn(read, name)) entries.push([name, value])
    }
    for (const [name, value] of fieldEntries(given))
      if (!Object.hasOwn(whole, name)) entries.push([name, restore(undefined, undefined, value)])
    return recordOf(entries)
  }

  pair(whole, read)
  return restore(whole, read, given)
}
