import { Spool } from '../write/spool.js'

/** Blocks of bytes that wait until the end of the rows. Each call must settle before the next. */
export interface FormatSpool {
  add(block: Uint8Array): Promise<void>
  /** The blocks, in the order in which they were added. */
  blocks(): AsyncIterable<Uint8Array>
  /** Frees the disk space. */
  close(): void
}

/**
 * For a format that must see every row before it can write the first. A few blocks stay in memory,
 * and the rest go to a temporary file, which the system frees however the process ends.
 */
export function createSpool(): FormatSpool {
  const spool = new Spool()
  return {
    add: (block) => spool.add(Buffer.from(block).toString('base64')),
    async *blocks() {
      for await (const text of spool.blocks()) yield Buffer.from(text, 'base64')
    },
    close: () => spool.close(),
  }
}
