import { readFile, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { asFileError } from '@keyfold/formats/internal'
import { digest } from '../digest.js'
import { asDiskError, syncFolder, withFile, writeAll } from './disk.js'
import type { Lock } from './lock.js'
import type { Extent } from './output-file.js'

/** What a commit to files consists of. Rows count as written once this says so. */
export interface FileState {
  readonly rows?: Extent
  readonly rejects?: Extent
  readonly checkpoint?: string
}

const NAME = 'checkpoint'
const SIGNATURE = 'keyfold-state 1'

export async function readState(folder: string): Promise<FileState> {
  const file = join(folder, NAME)
  let bytes: Buffer
  try {
    bytes = await readFile(file)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {}
    throw asFileError(error, 'read', file)
  }
  const body = bytes.subarray(bytes.indexOf('\n') + 1)
  if (!bytes.subarray(0, bytes.length - body.length).equals(firstLine(body))) {
    const reason =
      'the state is damaged, and is left as it is; restore it from a backup, or start afresh with a new state folder and output'
    throw new KeyfoldError('bad-snapshot', reason, { file })
  }
  const end = body.indexOf('\n')
  const extents = JSON.parse(body.toString('utf8', 0, end)) as FileState
  return { ...extents, checkpoint: body.toString('utf8', end + 1) || undefined }
}

/** Replaces the state in one step, and returns when that will outlast a power loss. */
export async function writeState(folder: string, lock: Lock, state: FileState): Promise<void> {
  const { checkpoint = '', ...extents } = state
  const body = Buffer.from(`${JSON.stringify(extents)}\n${checkpoint}`)
  const head = firstLine(body)
  const [draft, file] = [join(lock.folder, NAME), join(folder, NAME)]
  try {
    await withFile(draft, 'w', async (handle) => {
      await writeAll(handle, head, 0)
      await writeAll(handle, body, head.length)
      await handle.sync()
    })
    await rename(draft, file)
  } catch (error) {
    lock.check()
    throw asDiskError(error, file)
  }
  await syncFolder(folder)
}

function firstLine(body: Buffer): Buffer {
  return Buffer.from(`${SIGNATURE} ${digest(body)}\n`)
}
