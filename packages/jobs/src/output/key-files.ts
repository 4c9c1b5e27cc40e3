import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { deserialize, serialize } from '@keyfold/core/internal'
import type { Writer } from '@keyfold/formats/internal'
import { asFileError, BlockSpool } from '@keyfold/formats/internal'

/** So many files are open at a time. Each takes up to two descriptors. */
const MOST_OPEN = 32

/** Without a writer, a file's rows wait in the spool. */
export interface KeyFile {
  readonly name: string
  readonly spooled: (() => Buffer)[]
  writer: Writer | undefined
}

/**
 * Any number of files, of which few are open. Each is opened once, so it can have any format, and is
 * replaced only when it is whole. The first ones are written as rows come, and the rest at the end.
 */
export class KeyFiles {
  private readonly files: KeyFile[] = []
  private readonly spool = new BlockSpool()

  private isAborted = false

  constructor(private readonly open: (name: string) => Writer) {}

  get size(): number {
    return this.files.length
  }

  add(name: string): KeyFile {
    const file = { name, spooled: [], writer: this.size < MOST_OPEN ? this.open(name) : undefined }
    this.files.push(file)
    return file
  }

  async write(file: KeyFile, rows: readonly unknown[]): Promise<void> {
    if (file.writer !== undefined) await file.writer.write(rows)
    else file.spooled.push(this.spool.add(Buffer.from(serialize(rows))))
  }

  /** Several files are finished at once, as most of the time is spent waiting for the disk. */
  async end(): Promise<void> {
    const queue = this.files.values()
    const finishSome = async (): Promise<void> => {
      for (const file of queue) if (!this.isAborted) await this.finish(file)
    }
    await Promise.all(Array.from({ length: MOST_OPEN }, finishSome))
    this.spool.clear()
  }

  abort(): void {
    this.isAborted = true
    for (const { writer } of this.files) writer?.abort()
    this.spool.clear()
  }

  private async finish(file: KeyFile): Promise<void> {
    file.writer ??= this.open(file.name)
    for (const read of file.spooled)
      await file.writer.write(deserialize(read().toString()) as unknown[])
    await file.writer.end()
    file.writer = undefined
  }
}

export function makeFolderFor(name: string): void {
  try {
    mkdirSync(dirname(name), { recursive: true })
  } catch (error) {
    throw asFileError(error, 'write', name)
  }
}
