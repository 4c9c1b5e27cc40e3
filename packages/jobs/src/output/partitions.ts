import { getHeapStatistics } from 'node:v8'
import { KeyfoldError, KeyMap } from '@keyfold/core'
import { batchShare } from '@keyfold/core/adapter'
import { describe, type Warn } from '@keyfold/core/internal'
import type { Writer } from '@keyfold/formats/internal'
import type { Routed } from '../cells/partition-links.js'
import { FileNames } from './file-names.js'
import { KeyFiles, makeFolderFor, type KeyFile } from './key-files.js'
import type { RowWriter } from './row-writer.js'
import { destinationOf } from './same-files.js'

/**
 * Rows gather until there is a batch, and a little more for each key, so that a key's rows are handled
 * together. They never fill more than a sixteenth of the heap, a batch being up to 2 MB.
 */
const KEYS_PER_BATCH = 128
const MOST_BATCHES = getHeapStatistics().heap_size_limit / 16 / 2 ** 21

interface Settings {
  readonly pattern: string
  readonly by: readonly string[]
  readonly openWriter: (name: string) => Writer
  /** Is shown all rows in their order, if the files are to share a schema. */
  readonly expect?: (rows: readonly unknown[]) => void | Promise<void>
  /** The identities of the files that no key may replace. */
  readonly inUse: readonly (string | undefined)[]
  readonly warn: Warn
  /** Told how many files were written. */
  readonly onEnd: (count: number) => void
}

/** A key's file, and its rows that have gathered. */
interface Group {
  readonly file: KeyFile
  readonly rows: unknown[]
}

/** Writes each {@link Routed} row to the file of its key. */
export class Partitions implements RowWriter {
  private readonly names: FileNames
  private readonly files: KeyFiles
  private readonly byKey = new KeyMap<unknown, Group>()
  private readonly waiting = new Set<Group>()
  private batches = 0

  constructor(private readonly settings: Settings) {
    this.names = new FileNames(settings.pattern, settings.by)
    this.files = new KeyFiles(settings.openWriter)
  }

  async write(rows: readonly unknown[]): Promise<void> {
    await this.settings.expect?.((rows as Routed[]).map(({ row }) => row))
    for (const { key, row } of rows as Routed[]) {
      const id = key.length === 1 ? key[0] : key
      let group = this.byKey.get(id)
      if (group === undefined) this.byKey.set(id, (group = { file: this.open(key), rows: [] }))
      if (group.rows.push(row) === 1) this.waiting.add(group)
      this.batches += batchShare(row)
      if (this.batches >= Math.min(MOST_BATCHES, 1 + this.files.size / KEYS_PER_BATCH))
        await this.passOn()
    }
  }

  async end(): Promise<void> {
    await this.passOn()
    await this.files.end()
    this.settings.onEnd(this.files.size)
  }

  abort(): void {
    this.files.abort()
  }

  private open(key: readonly unknown[]): KeyFile {
    const { name, isNumbered } = this.names.claim(key)
    if (isNumbered) {
      const text = `keys that would share a file are kept apart by a number, as in ${describe(name)}`
      this.settings.warn({ code: 'numbered-file', text })
    }
    makeFolderFor(name)
    const { identity } = destinationOf(name)
    if (identity === undefined || !this.settings.inUse.includes(identity))
      return this.files.add(name)
    throw new KeyfoldError(
      'bad-option',
      `${name}: this run uses that file, so no key may replace it; choose another -o`,
    )
  }

  private async passOn(): Promise<void> {
    for (const { file, rows } of this.waiting) await this.files.write(file, rows.splice(0))
    this.waiting.clear()
    this.batches = 0
  }
}
