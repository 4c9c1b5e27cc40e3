import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { asFileError } from '../file-error.js'

export interface DiskCopy {
  readonly path: string
  remove(): void
}

/**
 * Writes the bytes to a private temporary file. On Linux the file loses its name at once and is
 * reached through its descriptor, so the system frees it however the process ends.
 */
export async function copyToDisk(chunks: AsyncIterable<Buffer>): Promise<DiskCopy> {
  const fail = (error: unknown): never => {
    throw asFileError(error, 'write', tmpdir())
  }
  const name = join(tmpdir(), `keyfold-${randomUUID()}`)
  const handle = await open(name, 'wx+', 0o600).catch(fail)
  const isNameless = process.platform === 'linux'
  if (isNameless) rmSync(name)
  const remove = (): void => {
    handle.close().catch(() => {})
    rmSync(name, { force: true })
  }
  try {
    for await (const chunk of chunks) await handle.appendFile(chunk).catch(fail)
  } catch (error) {
    remove()
    throw error
  }
  return { path: isNameless ? `/proc/self/fd/${handle.fd}` : name, remove }
}
