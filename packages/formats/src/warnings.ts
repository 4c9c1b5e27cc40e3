import { KeyfoldError } from '@keyfold/core'
import {
  option,
  toListener,
  toWarn,
  warnOnce,
  type Warn,
  type Wording,
} from '@keyfold/core/internal'
import type { FileOptions } from './file-options.js'
import type { FormatFile } from './format-plugin.js'

/**
 * Passes on the first warning of each kind about each column of each file. Later ones differ only in
 * their example. Warnings of steps and plugins are told apart by their text.
 */
export function warnOfEachOnce(onWarning: (message: string) => void = emitWarning): Warn {
  return warnOnce(toWarn(onWarning), ({ file, code, path, step, text }) =>
    JSON.stringify([file, code, path, step, step !== undefined || code === 'other' ? text : '']),
  )
}

export function inFile(file: string | undefined, warn: Warn): Warn {
  return (warning) => warn({ ...warning, file })
}

/** The `warn` that a plugin is given. */
export function forPlugin(warn: Warn): FormatFile['warn'] {
  const withAdvice: FormatFile['warn'] = (text, advice) =>
    warn({ code: 'other', text: advising(text, advice) })
  return Object.assign(withAdvice, toListener(warn))
}

/**
 * The error for a file that cannot be read. `advice` has options that would read it: they are put
 * after the reason, and the command shows them as its flags.
 */
export function badFile(reason: string, advice?: FileOptions): KeyfoldError {
  return new KeyfoldError('bad-file', advising(reason, advice))
}

function advising(text: string, advice: FileOptions = {}): Wording {
  return [text, Object.entries(advice).map(([name, value]) => [' ', option(name, value)])]
}

function emitWarning(message: string): void {
  process.emitWarning(message, 'KeyfoldWarning')
}
