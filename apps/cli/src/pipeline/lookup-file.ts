import { isAbsolute, join } from 'node:path'
import { isPlainObject } from '@keyfold/core/internal'
import { readBatches } from '@keyfold/formats'
import { warn } from '../output/messages.js'

/**
 * A step of a spec, with a file name in `lookup`'s `from` replaced by that file's records. Without
 * `key`, a file that holds one object is a keyed table. Names are relative to the pipeline's folder.
 */
export async function withLookupFile(item: unknown, folder: string): Promise<unknown> {
  if (!isPlainObject(item) || !isPlainObject(item.lookup)) return item
  const { from, key } = item.lookup
  if (typeof from !== 'string') return item
  const records: unknown[] = []
  for await (const batch of readBatches(isAbsolute(from) ? from : join(folder, from), {
    onWarning: warn,
  })) {
    for (const record of batch) records.push(record)
  }
  const isKeyed = key === undefined && records.length === 1 && /\.json(\.gz)?$/i.test(from)
  return { ...item, lookup: { ...item.lookup, from: isKeyed ? records[0] : records } }
}
