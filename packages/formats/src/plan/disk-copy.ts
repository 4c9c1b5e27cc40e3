import { rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { BlockFile } from '@keyfold/node/internal/block-file'

export interface DiskCopy {
  readonly path: string
  remove(): void
}

/** Writes the bytes to a temporary file. Only on Linux can one without a name be opened again. */
export async function copyToDisk(chunks: AsyncIterable<Buffer>): Promise<DiskCopy> {
  const keepsName = process.platform !== 'linux'
  const file = BlockFile.temporary(tmpdir(), keepsName)
  const remove = (): void => {
    file.close()
    if (keepsName) rmSync(file.place, { force: true })
  }
  try {
    for await (const chunk of chunks) file.append(chunk)
  } catch (error) {
    remove()
    throw error
  }
  return { path: keepsName ? file.place : `/proc/self/fd/${file.descriptor}`, remove }
}
