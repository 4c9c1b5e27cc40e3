import { getSystemErrorMap } from 'node:util'
import { KeyfoldError } from '@keyfold/core'
import { locate, messageOf } from '@keyfold/core/internal'

/** Puts a system or gzip error in plain words. Others pass unchanged. */
export function asFileError(error: unknown, action: 'read' | 'write', file?: string): unknown {
  if (error instanceof KeyfoldError) return file === undefined ? error : locate(error, { file })
  const { code, errno } = (error ?? {}) as NodeJS.ErrnoException
  if (typeof errno !== 'number') return error
  const reason = code?.startsWith('Z_')
    ? `its gzip data is damaged or cut off (${messageOf(error)})`
    : `cannot ${action} it: ${getSystemErrorMap().get(errno)?.[1] ?? messageOf(error)}`
  return new KeyfoldError('bad-file', reason, { file, cause: error })
}
