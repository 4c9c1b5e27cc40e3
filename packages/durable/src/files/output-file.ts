import { existsSync, statSync } from 'node:fs'
import type { FileHandle } from 'node:fs/promises'
import { dirname, relative, resolve } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { digest, HASHED_LENGTH } from '../digest.js'
import { syncFolder, withFile, writeAll } from './disk.js'

/** The committed part of an output file. */
export interface Extent {
  /** From the state folder, so that both can be moved together. */
  readonly path: string
  readonly length: number
  /** A hash of its last bytes. */
  readonly tail: string
}

/**
 * Cuts a file back to its last commit, and gives its extent. Under a name that the state does not
 * know, it starts a new file. It never cuts off anything but rows that were not committed.
 */
export async function recoverOutput(
  name: string,
  state: string,
  committed: Extent | undefined,
): Promise<Extent> {
  const path = relative(state, name)
  const isKnown = committed?.path === path
  if (committed !== undefined && (isKnown || committed.length > 0)) {
    if (await cutBack(name, committed)) return { ...committed, path }
    if (isKnown && committed.length > 0) {
      const advice = 'put it back, or give another name to go on in a new file'
      throw refusal(name, `it lacks rows that were committed to it; ${advice}`)
    }
  }
  const stats = statSync(name, { throwIfNoEntry: false })
  if (stats?.isFile() === false) {
    throw refusal(name, 'it is no plain file, so it could not be cut back after a crash')
  }
  if (stats !== undefined && stats.size > 0) {
    const advice = 'remove it, or give another name, or the state folder that belongs to it'
    throw refusal(name, `it is not empty, and the state knows nothing of it; ${advice}`)
  }
  await leaveOutput(state, committed)
  await withFile(name, 'a', (file) => file.sync())
  await syncFolder(dirname(name))
  return { path, length: 0, tail: digest('') }
}

/** Cuts back a file that the job writes no more, if it is still there. */
export async function leaveOutput(state: string, committed: Extent | undefined): Promise<void> {
  if (committed !== undefined) await cutBack(resolve(state, committed.path), committed)
}

/** Adds encoded rows, and returns when they will outlast a power loss. */
export async function appendRows(
  name: string,
  extent: Extent,
  chunks: readonly Uint8Array[],
  checkLock: () => void,
): Promise<Extent> {
  if (chunks.length === 0) return extent
  // It is opened anew each time: rows must not go on into a file that has been deleted.
  return withFile(name, 'r+', async (file) => {
    checkLock()
    let { length } = extent
    if ((await file.stat()).size !== length) throw refusal(name, 'something else has changed it')
    for (const bytes of chunks) {
      checkLock()
      await writeAll(file, bytes, length)
      length += bytes.length
    }
    await file.sync()
    return { path: extent.path, length, tail: await tailOf(file, length) }
  })
}

/** Tells whether the file has the committed rows. */
async function cutBack(name: string, { length, tail }: Extent): Promise<boolean> {
  if (!existsSync(name)) return false
  return withFile(name, 'r+', async (file) => {
    if ((await tailOf(file, length)) !== tail) return false
    if ((await file.stat()).size === length) return true
    await file.truncate(length)
    await file.sync()
    return true
  })
}

async function tailOf(file: FileHandle, end: number): Promise<string> {
  const bytes = Buffer.alloc(Math.min(end, HASHED_LENGTH))
  await file.read(bytes, 0, bytes.length, end - bytes.length)
  return digest(bytes)
}

function refusal(file: string, reason: string): KeyfoldError {
  return new KeyfoldError('storage', reason, { file })
}
