import { BlockFile } from '@keyfold/node/internal/block-file'

/** This many bytes stay in memory, so small outputs never touch the disk. */
const IN_MEMORY = 1024 * 1024

/** Gives back a block that was put aside. */
export type Spooled = () => Buffer

/** Puts blocks of bytes aside until they are needed. It never waits, so a step's callback can use it. */
export class BlockSpool {
  private bytesInMemory = 0
  private file: BlockFile | undefined

  add(block: Buffer): Spooled {
    if (this.bytesInMemory + block.length <= IN_MEMORY) {
      this.bytesInMemory += block.length
      return keptInMemory(block)
    }
    const file = (this.file ??= BlockFile.temporary())
    const extent = file.append(block)
    return () => file.readBytes(extent)
  }

  /** Frees all blocks. The spool can then be filled again. */
  clear(): void {
    this.file?.close()
    this.file = undefined
    this.bytesInMemory = 0
  }
}

/** Apart from `add`, whose other closure would otherwise hold on to every block as well. */
function keptInMemory(block: Buffer): Spooled {
  return () => block
}
