import { createHash } from 'node:crypto'
import { fstatSync, readSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { setTimeout } from 'node:timers/promises'
import { KeyfoldError } from '@keyfold/core'

/** How many bytes at each end of a file are hashed. */
const END_LENGTH = 4096

/** An append sets a file's time before its size. It has this many milliseconds to finish. */
const APPEND_TIME = 50

/** What tells a file from an earlier or later one at the same path. It is plain data. */
export interface FileVersion {
  readonly size: number
  /** In nanoseconds. */
  readonly modified: string
  readonly inode: string
  /** Of its first and last bytes. */
  readonly hash: string
}

/** The version of a regular file, unless it is shorter than it says, as those in /sys are. */
export async function versionOf(path: string): Promise<FileVersion | undefined> {
  const file = await open(path)
  try {
    const stats = statsOf(file.fd)
    const hash = hashEnds(file.fd, stats.size)
    return hash === undefined ? undefined : { ...stats, hash }
  } finally {
    await file.close()
  }
}

/**
 * Throws unless an open file is this version, or has only been appended to. The inode counts only
 * if it has grown, since the machines of a cluster may number the same file differently.
 */
export async function checkVersion(
  descriptor: number,
  version: FileVersion | undefined,
  moment: 'opened' | 'read',
): Promise<void> {
  if (version === undefined) return
  let now = statsOf(descriptor)
  if (now.size === version.size && now.modified !== version.modified) {
    await setTimeout(APPEND_TIME)
    now = statsOf(descriptor)
  }
  const isSame = now.size === version.size && now.modified === version.modified
  if (isSame && moment === 'read') return
  const hasGrown = now.size > version.size && now.inode === version.inode
  if (!(isSame || hasGrown) || hashEnds(descriptor, version.size) !== version.hash)
    throw fileChanged()
}

/** The same check, for a file that a plugin opens. If it is gone, the plugin has it open or says so. */
export async function checkVersionAt(path: string, version?: FileVersion): Promise<void> {
  const file = await open(path).catch(() => undefined)
  if (file !== undefined) await checkVersion(file.fd, version, 'opened').finally(() => file.close())
}

export function fileChanged(): KeyfoldError {
  const reason = 'it changed while it was being read; run again when nothing is rewriting it'
  return new KeyfoldError('bad-file', reason)
}

function statsOf(descriptor: number): Omit<FileVersion, 'hash'> {
  const { size, mtimeNs, ino } = fstatSync(descriptor, { bigint: true })
  return { size: Number(size), modified: String(mtimeNs), inode: String(ino) }
}

/** Hashes both ends of a file's first `size` bytes, if it has that many. */
function hashEnds(descriptor: number, size: number): string | undefined {
  const hash = createHash('sha256')
  const bytes = Buffer.allocUnsafe(Math.min(size, END_LENGTH))
  for (const position of [0, size - bytes.length]) {
    if (readSync(descriptor, bytes, 0, bytes.length, position) < bytes.length) return undefined
    hash.update(bytes)
  }
  return hash.digest('base64')
}
