import { fieldEntries, isPlainObject, recordOf } from '@keyfold/core/internal'

/**
 * What a step would have been given if the reader had left no field out. `read` is what the reader
 * made of the record, and `given` what earlier steps made of that. They never touched the rest.
 */
export function restoreSkipped(whole: unknown, read: unknown, given: unknown): unknown {
  if (given === read) return whole
  if (!isPlainObject(whole) || !isPlainObject(read) || !isPlainObject(given)) return given
  const entries: [string, unknown][] = []
  for (const [name, value] of fieldEntries(whole)) {
    if (Object.hasOwn(given, name)) {
      entries.push([name, restoreSkipped(value, read[name], given[name])])
    } else if (!Object.hasOwn(read, name)) entries.push([name, value])
  }
  const added = fieldEntries(given).filter(([name]) => !Object.hasOwn(whole, name))
  return recordOf([...entries, ...added])
}
