import { BlockSpool, type Spooled } from '../write/block-spool.js'

/** Blocks of bytes that wait until the end of the rows. */
export interface FormatSpool {
  add(block: Uint8Array): void
  /** The blocks, in the order in which they were added. */
  blocks(): Iterable<Uint8Array>
  /** Frees the disk space. */
  close(): void
}

/**
 * For a format that must see every row before it can write the first. A few blocks stay in memory,
 * and the rest go to a temporary file, which the system frees however the process ends.
 */
export function createSpool(): FormatSpool {
  const spool = new BlockSpool()
  const added: Spooled[] = []
  return {
    // A copy, so that the caller may use its memory again.
    add: (block) => void added.push(spool.add(Buffer.from(block))),
    *blocks() {
      for (const read of added) yield read()
    },
    close: () => spool.clear(),
  }
}
