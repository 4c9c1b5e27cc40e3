import { isAbsolute, join } from 'node:path'
import { isPlainObject } from '@keyfold/core/internal'
import { readBatches } from '@keyfold/formats'
import { warn } from '../output/messages.js'

/** Reads the files that `lookup` steps name as their `from`, relative to the pipeline's folder. */
export class LookupFiles {
  /** Those read so far. */
  readonly files: string[] = []
  private readonly folder: string
  private readonly infer: boolean

  constructor(folder: string, infer: boolean) {
    this.folder = folder
    this.infer = infer
  }

  /** A step of a spec, with records in place of a file name. Without `key`, one JSON object is a keyed table. */
  async fillIn(item: unknown): Promise<unknown> {
    if (!isPlainObject(item) || !isPlainObject(item.lookup)) return item
    const { from, key } = item.lookup
    if (typeof from !== 'string') return item
    const file = isAbsolute(from) ? from : join(this.folder, from)
    this.files.push(file)
    const records: unknown[] = []
    for await (const batch of readBatches(file, { infer: this.infer, onWarning: warn })) {
      for (const record of batch) records.push(record)
    }
    const isKeyed = key === undefined && records.length === 1 && /\.json(\.gz)?$/i.test(from)
    return { ...item, lookup: { ...item.lookup, from: isKeyed ? records[0] : records } }
  }
}
