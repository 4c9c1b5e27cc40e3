import { open, type FileHandle } from 'node:fs/promises'
import { KeyfoldError } from '@keyfold/core'
import { asFileError } from '@keyfold/formats/internal'

/** Opens a file for the length of `use`. Its errors name the file. */
export async function withFile<Result>(
  path: string,
  flags: string,
  use: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  try {
    const file = await open(path, flags)
    try {
      return await use(file)
    } finally {
      await file.close()
    }
  } catch (error) {
    throw asDiskError(error, path)
  }
}

/** A full disk may take a part of the bytes without complaint. The next write then has the error. */
export async function writeAll(file: FileHandle, bytes: Uint8Array, at: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    const { bytesWritten } = await file.write(bytes, done, bytes.length - done, at + done)
    done += bytesWritten
  }
}

/** Makes the names in a folder outlast a power loss. Windows has no way to ask for that. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== 'win32') await withFile(path, 'r', (folder) => folder.sync())
}

export function asDiskError(error: unknown, path: string): unknown {
  const { code = '' } = error as NodeJS.ErrnoException
  if (!['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)) return asFileError(error, 'write', path)
  const { reason } = asFileError(error, 'write') as KeyfoldError
  const advice = 'make room, and start again to go on from the last commit'
  return new KeyfoldError('storage', `${reason}; ${advice}`, { file: path, cause: error })
}
