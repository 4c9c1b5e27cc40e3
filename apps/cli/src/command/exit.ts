import { KeyfoldError } from '@keyfold/core'
import { describePlace, inWords, isReject, messageOf } from '@keyfold/core/internal'
import { CommanderError } from 'commander'
import { say } from './messages.js'
import { spellFor } from './spell-flags.js'

const BAD_DATA = 1
const WRONG_CALL = 2

/** The error for a call that makes no sense. */
export function wrongCall(reason: string): KeyfoldError {
  return new KeyfoldError('bad-option', reason)
}

/** Says what went wrong, without a stack trace, and ends the process with the code for it. */
export function exitFor(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_CALL
    return
  }
  // The reader has had enough, as under `| head`.
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') process.exit(0)
  const canGoOn = error instanceof KeyfoldError && isReject(error) && error.record !== undefined
  say(
    'error',
    describeError(error) + (canGoOn ? ' [--rejects FILE collects these, and goes on]' : ''),
  )
  // Exiting outright does not wait for an input that is still open. This waits only for stderr.
  process.stderr.write('', () => process.exit(isWrongCall(error) ? WRONG_CALL : BAD_DATA))
}

function describeError(error: unknown): string {
  if (!(error instanceof KeyfoldError)) return messageOf(error)
  return describePlace(error) + inWords(error.wording ?? error.reason, spellFor(error))
}

function isWrongCall(error: unknown): boolean {
  if (!(error instanceof KeyfoldError)) return false
  const { code = '' } = (error.cause ?? {}) as NodeJS.ErrnoException
  const isWrongName =
    error.code === 'bad-file' && ['ENOENT', 'EISDIR', 'ENOTDIR', 'EACCES'].includes(code)
  return isWrongName || error.code === 'bad-option' || error.code === 'bad-path'
}
