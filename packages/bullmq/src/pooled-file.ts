import { openSync } from 'node:fs'
import { BlockFile } from '@keyfold/node/internal'

/** A job has a file for each split, and a process may be allowed as few as 256 descriptors. */
const MOST_OPEN = 32

/** A file for reading, which is open only while it is among the latest that its pool has opened. */
export class PooledFile extends BlockFile {
  private readonly pool: BlockFile[]

  constructor(path: string, pool: BlockFile[]) {
    super(undefined, path)
    this.pool = pool
  }

  override get descriptor(): number {
    if (this.opened !== undefined) return this.opened
    if (this.pool.push(this) > MOST_OPEN) this.pool.shift()!.close()
    this.opened = openSync(this.place, 'r')
    return this.opened
  }
}
