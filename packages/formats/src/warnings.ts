import { option, toListener, toWarn, warnOnce, type Warn } from '@keyfold/core/internal'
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
  const withAdvice: FormatFile['warn'] = (text, advice = {}) => {
    const options = Object.entries(advice).map(([name, value]) => [' ', option(name, value)])
    warn({ code: 'other', text: [text, options] })
  }
  return Object.assign(withAdvice, toListener(warn))
}

function emitWarning(message: string): void {
  process.emitWarning(message, 'KeyfoldWarning')
}
