import { randomUUID } from 'node:crypto'
import { closeSync, fsyncSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { messageOf } from '@keyfold/core/internal'

/** Where a block lies in its file, and how many more bytes follow that are read only on demand. */
export type Extent = readonly [offset: number, length: number, deferred?: number]

/** A file of blocks: appended once, and read back by position. Steps never await, nor does it. */
export class BlockFile {
  /** Absent while it is closed. */
  protected opened: number | undefined
  /** The file or folder, for messages. */
  readonly place: string
  private size = 0

  constructor(descriptor: number | undefined, place: string) {
    this.opened = descriptor
    this.place = place
  }

  /**
   * A private file that loses its name at once. The system frees it when the process lets go of it,
   * however that happens, so no signal handler is needed and even SIGKILL leaves nothing behind.
   * If it `keepsName`, its `place` is its path, and the caller has to remove it.
   */
  static temporary(directory = tmpdir(), keepsName = false): BlockFile {
    return withStorage(directory, () => {
      const path = join(directory, `keyfold-${randomUUID()}`)
      const file = new BlockFile(openSync(path, 'wx+', 0o600), keepsName ? path : directory)
      if (!keepsName) unlinkSync(path)
      return file
    })
  }

  static open(path: string, flags: 'r' | 'wx+'): BlockFile {
    return withStorage(path, () => new BlockFile(openSync(path, flags, 0o660), path))
  }

  append(block: string | Uint8Array): Extent {
    const bytes = typeof block === 'string' ? Buffer.from(block) : block
    const offset = this.size
    withStorage(this.place, () => {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, offset + done)
      }
    })
    this.size += bytes.length
    return [offset, bytes.length]
  }

  read(extent: Extent): string {
    return this.readBytes(extent).toString()
  }

  readBytes([offset, length]: Extent): Buffer {
    const bytes = Buffer.allocUnsafe(length)
    withStorage(this.place, () => {
      for (let done = 0; done < length;) {
        const count = readSync(this.descriptor, bytes, done, length - done, offset + done)
        if (count === 0) throw new Error('the file is shorter than it was written')
        done += count
      }
    })
    return bytes
  }

  /** Makes what was written visible to other machines. */
  sync(): void {
    withStorage(this.place, () => fsyncSync(this.descriptor))
  }

  close(): void {
    if (this.opened !== undefined) closeSync(this.opened)
    this.opened = undefined
  }

  get descriptor(): number {
    if (this.opened === undefined) throw new Error('the file is closed')
    return this.opened
  }
}

function withStorage<Result>(place: string, act: () => Result): Result {
  try {
    return act()
  } catch (cause) {
    const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(
      (cause as NodeJS.ErrnoException).code ?? '',
    )
    const reason = isFull
      ? `the disk is full at ${place}; free some space, or choose another folder for temporary files`
      : `cannot keep temporary state at ${place}: ${messageOf(cause)}`
    throw new KeyfoldError('storage', reason, { cause })
  }
}
