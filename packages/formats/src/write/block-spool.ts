import { randomUUID } from 'node:crypto'
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { asFileError } from '../file-error.js'

/** This many bytes stay in memory, so small outputs never touch the disk. */
const IN_MEMORY = 1024 * 1024

/** Gives back a block that was put aside. */
export type Spooled = () => Buffer

/** Puts blocks of bytes aside until they are needed. It never waits, so a step's callback can use it. */
export class BlockSpool {
  private bytesInMemory = 0
  private bytesInFile = 0
  private descriptor: number | undefined

  add(block: Buffer): Spooled {
    const { length } = block
    if (this.bytesInMemory + length <= IN_MEMORY) {
      this.bytesInMemory += length
      return keptInMemory(block)
    }
    try {
      writeFileSync((this.descriptor ??= openNameless()), block)
    } catch (error) {
      throw asFileError(error, 'write', tmpdir())
    }
    const position = this.bytesInFile
    this.bytesInFile += length
    return () => this.read(position, length)
  }

  /** Frees all blocks. The spool can then be filled again. */
  clear(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor)
    this.descriptor = undefined
    this.bytesInMemory = this.bytesInFile = 0
  }

  private read(position: number, length: number): Buffer {
    const block = Buffer.allocUnsafeSlow(length)
    if (readSync(this.descriptor!, block, 0, length, position) === length) return block
    throw new Error(`a temporary file in ${tmpdir()} has been cut short`)
  }
}

/** Apart from `add`, whose other closure would otherwise hold on to every block as well. */
function keptInMemory(block: Buffer): Spooled {
  return () => block
}

/** A private file without a name, which the system frees however the process ends. */
function openNameless(): number {
  const path = join(tmpdir(), `keyfold-${randomUUID()}`)
  const descriptor = openSync(path, 'wx+', 0o600)
  unlinkSync(path)
  return descriptor
}
