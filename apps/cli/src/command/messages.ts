import { inWords, toListener, warningWords } from '@keyfold/core/internal'
import { asFlags } from './spell-flags.js'

/** Control characters, and those that reorder text. Tabs and line feeds are left to the caller. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu

const COLOURS = { error: 31, warning: 33, note: 2 }

/** Text that cannot take over a terminal. The escapes are JSON's, so JSON stays valid. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/** Text in an ANSI style, where the stream is a terminal and colour is welcome. */
export function styled(stream: NodeJS.WriteStream, code: number, text: string): string {
  const isWelcome = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
  return isWelcome ? `\x1b[${code}m${text}\x1b[0m` : text
}

let isStatusShown = false

/** Shows a passing line on stderr, in place of the last. Without text, it clears it. */
export function showStatus(text?: string): void {
  if (text === undefined && !isStatusShown) return
  process.stderr.write(`\r\x1b[K${text ?? ''}`)
  isStatusShown = text !== undefined
}

/** One line on stderr. */
export function say(kind: keyof typeof COLOURS, message: string): void {
  showStatus()
  process.stderr.write(
    `${styled(process.stderr, COLOURS[kind], `${kind}:`)} ${printable(message).replaceAll('\n', '\\n')}\n`,
  )
}

const hints = new Map<string | undefined, string>()

/** Has `hint` added to any warning about this path. */
export function hintAt(path: string, hint: string): void {
  hints.set(path, hint)
}

/** For any `onWarning`. It gets the library's warnings as data, and words them for the command. */
export const warn: (message: string) => void = toListener((warning) => {
  const hint = warning.step === undefined ? undefined : hints.get(warning.path)
  say('warning', inWords([warningWords(warning), hint === undefined ? '' : ` [${hint}]`], asFlags))
})
