import type { Warning } from './parser.js'

/** Shows a warning about a file, or about a stream if there is no name. */
export type ShowWarning = (warning: Warning, file?: string) => void

/** Passes on the first warning of each topic in each file, as text that names the place. */
export function showOnce(onWarning: (message: string) => void = emitWarning): ShowWarning {
  const shown = new Set<string>()
  return ({ topic, text, line }, file) => {
    const key = JSON.stringify([file, topic])
    if (shown.has(key)) return
    shown.add(key)
    const place = [file ?? [], line === undefined ? [] : `line ${line}`].flat().join(', ')
    onWarning(place === '' ? text : `${place}: ${text}`)
  }
}

function emitWarning(message: string): void {
  process.emitWarning(message, 'KeyfoldWarning')
}
