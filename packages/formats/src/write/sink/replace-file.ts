import { randomUUID } from 'node:crypto'
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
  type BigIntStats,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { messageOf } from '@keyfold/core/internal'
import { descriptorSink } from './descriptor-sink.js'
import type { Sink } from './sink.js'

/** The file that is written in place of the real one. */
interface Draft {
  readonly path: string
  readonly descriptor: number
  /** Whether it is like the real one in all but content, so that a rename loses nothing. */
  readonly canReplace: boolean
}

/**
 * Writes a temporary file, which takes the place of `path` at the end. Until then the old file is
 * whole, so a failure costs nothing, and the output may be the input.
 */
export function replaceFile(path: string, existing: BigIntStats | undefined): Sink {
  if (existing !== undefined) checkWritable(path, existing)
  const draft = existing === undefined ? openDraft(dirname(path), 0o666) : draftLike(path, existing)
  let isOnlyCopy = false
  // Without this, a power cut soon after the rename could leave neither the old content nor the new.
  const sink = descriptorSink(draft.descriptor, existing !== undefined)
  return {
    write: (chunk) => sink.write(chunk),
    async end() {
      await sink.end()
      if (draft.canReplace && tryRename(draft.path, path)) return
      const descriptor = openSync(path, constants.O_WRONLY)
      try {
        copyInto(descriptor, draft.path)
      } catch (error) {
        isOnlyCopy = true
        const reason = `it is only partly written (${messageOf(error)}); all of the output is in ${draft.path}`
        throw new KeyfoldError('bad-file', reason, { cause: error })
      } finally {
        closeSync(descriptor)
      }
      rmSync(draft.path)
    },
    abort() {
      sink.abort()
      if (!isOnlyCopy) rmSync(draft.path, { force: true })
    },
  }
}

/** A rename needs no right to the file itself, and the superuser has every right, so we look. */
function checkWritable(path: string, { mode }: BigIntStats): void {
  if ((mode & 0o222n) !== 0n) return accessSync(path, constants.W_OK)
  throw new KeyfoldError('bad-file', 'cannot write it: it is read-only', {
    cause: { code: 'EACCES' },
  })
}

/** Its name has none of the real one's, which may be as long as a name can be. */
function openDraft(folder: string, mode: number): Draft {
  const path = join(folder, `.keyfold-${randomUUID()}.tmp`)
  return { path, descriptor: openSync(path, 'wx', mode), canReplace: true }
}

function draftLike(path: string, { uid, gid, mode, nlink }: BigIntStats): Draft {
  let draft: Draft
  try {
    draft = openDraft(dirname(path), 0o600)
  } catch (error) {
    // We may change the file, but not its folder.
    if (!hasCode(error, 'EACCES', 'EPERM', 'EROFS')) throw error
    return { ...openDraft(tmpdir(), 0o600), canReplace: false }
  }
  try {
    fchownSync(draft.descriptor, Number(uid), Number(gid))
    fchmodSync(draft.descriptor, Number(mode))
    // A rename would part the file from its other names.
    return { ...draft, canReplace: nlink <= 1n }
  } catch {
    return { ...draft, canReplace: false }
  }
}

/** A file that is mounted by itself, as into a container, cannot be renamed over. */
function tryRename(from: string, to: string): boolean {
  try {
    renameSync(from, to)
    return true
  } catch (error) {
    if (hasCode(error, 'EBUSY', 'EXDEV')) return false
    throw error
  }
}

/** It never waits, so that no signal handler can end the process half way. */
function copyInto(descriptor: number, source: string): void {
  const from = openSync(source, 'r')
  try {
    const block = Buffer.allocUnsafe(1024 * 1024)
    let size = 0
    for (let count = readSync(from, block); count > 0; count = readSync(from, block)) {
      writeFileSync(descriptor, block.subarray(0, count))
      size += count
    }
    ftruncateSync(descriptor, size)
    fsyncSync(descriptor)
  } finally {
    closeSync(from)
  }
}

function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '')
}
