import { describePlace } from './keyfold-error.js'
import { inWords, type Wording } from './wording.js'

/** A guess, or a doubt about a result. It is plain data, so threads and workers can send it. */
export interface Warning {
  /** Its kind. `other` is for text from outside, such as a plugin's. */
  readonly code: string
  /** What it says, without the file, line and step. */
  readonly text: Wording
  readonly step?: string
  /** The path or column that it is about. */
  readonly path?: string
  readonly file?: string
  readonly line?: number
}

export type Warn = (warning: Warning) => void

/** A public callback, such as `onWarning`. */
type TextListener = (message: string) => void

const WARN = /* @__PURE__ */ Symbol.for('keyfold.warn')

/** What it says, after its place. */
export function warningWords({ file, line, step, text }: Warning): Wording {
  return [describePlace({ file, line, step }), text]
}

function warningText(warning: Warning): string {
  return inWords(warningWords(warning))
}

/** A listener for wherever the public API takes one for text. Our own warnings reach it as data. */
export function toListener(warn: Warn): TextListener {
  return Object.assign((text: string) => warn({ code: 'other', text }), { [WARN]: warn })
}

/** The edge: a user's listener gets each warning as text, and one from {@link toListener} as it is. */
export function toWarn(listener: TextListener & { readonly [WARN]?: Warn }): Warn {
  return listener[WARN] ?? ((warning) => listener(warningText(warning)))
}

/** Passes on only the first of the warnings that have the same key. By default, that is their text. */
export function warnOnce(warn: Warn, keyOf: (warning: Warning) => string = warningText): Warn {
  let keys: Set<string> | undefined
  return (warning) => {
    const key = keyOf(warning)
    keys ??= new Set()
    if (keys.has(key)) return
    keys.add(key)
    warn(warning)
  }
}
