import { randomUUID } from 'node:crypto'
import { open, unlink, type FileHandle } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { asFileError } from '../file-error.js'

/** This much text stays in memory, so small outputs never touch the disk. */
const IN_MEMORY = 1024 * 1024

/** Blocks of text, kept until the end and then given back in order. */
export class Spool {
  private readonly kept: string[] = []
  private keptLength = 0
  private file: FileHandle | undefined
  private readonly lengths: number[] = []
  private isClosed = false

  async add(block: string): Promise<void> {
    this.keptLength += block.length
    if (this.keptLength <= IN_MEMORY) return void this.kept.push(block)
    try {
      this.file ??= await openNameless()
      if (this.isClosed) return this.close()
      const bytes = Buffer.from(block)
      await this.file.appendFile(bytes)
      this.lengths.push(bytes.length)
    } catch (error) {
      throw asFileError(error, 'write', tmpdir())
    }
  }

  async *blocks(): AsyncGenerator<string> {
    yield* this.kept
    let position = 0
    for (const length of this.lengths) {
      const { buffer } = await this.file!.read(Buffer.alloc(length), 0, length, position)
      position += length
      yield buffer.toString()
    }
  }

  close(): void {
    this.isClosed = true
    this.file?.close().catch(() => {})
  }
}

/** A private file without a name, which the system frees however the process ends. */
async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `keyfold-${randomUUID()}`)
  const file = await open(path, 'wx+', 0o600)
  await unlink(path)
  return file
}
