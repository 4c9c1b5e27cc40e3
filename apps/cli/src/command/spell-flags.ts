import type { KeyfoldError } from '@keyfold/core'
import { isList, isPlainObject } from '@keyfold/core/internal'
import { respellOptions } from '@keyfold/formats/internal'
import { fileFlags } from './flags.js'

/** A warning, with flags where it names the options of formats and jobs. */
export function withFlags(message: string): string {
  if (!message.includes('`')) return message
  const kept = process.argv.find((argument) => couldMislead(argument, message))
  if (kept === undefined) return respellOptions(message, spellFlag)
  return message.split(kept).map(withFlags).join(kept)
}

/** An error's reason, with flags for options. What a user's own code threw stays as it is. */
export function reasonWithFlags({ code, reason, step }: KeyfoldError): string {
  if (code === 'thrown' || (code === 'bad-option' && step !== undefined)) return reason
  // A step may quote an expression, in which a word between backticks is a template.
  if (step !== undefined)
    return respellOptions(reason, (name, value) =>
      value === undefined ? value : spellFlag(name, value),
    )
  // The check of an option starts with its name.
  const [start = '', name] = /^"(\w+)"(?= )/.exec(reason) ?? []
  const flag = name !== undefined && code === 'bad-option' ? spellFlag(name) : undefined
  return flag === undefined ? withFlags(reason) : flag + withFlags(reason.slice(start.length))
}

/** A file's name stands in a message without quotes, and can have our marks in it. */
function couldMislead(argument: string, message: string): boolean {
  if (!/\w/.test(argument)) return false
  if (argument.includes('`')) return message.includes(argument)
  return argument.includes('"') && message.startsWith(argument)
}

function spellFlag(option: string, value?: unknown): string | undefined {
  const name = option === 'format' ? 'from' : option
  const flags = fileFlags().filter((flag) => flag.attributeName() === name)
  const flag = flags.find(({ negate }) => negate === (value === false)) ?? flags[0]
  if (flag?.long === undefined) return undefined
  if (value === undefined || typeof value === 'boolean') return flag.long
  return valuesOf(name, value)
    .map((text) => `${flag.long} ${forShell(text)}`)
    .join(' ')
}

/** What follows the flag, each time that it is given. */
function valuesOf(name: string, value: unknown): string[] {
  if (isPlainObject(value)) return Object.entries(value).map((entry) => entry.join('='))
  if (isList(value)) return name === 'null' ? value.map(String) : [value.join()]
  if (value === '\t' && /delimiter/i.test(name)) return ['tab']
  return [String(value)]
}

/** Text that a shell hands on as it is. */
export function forShell(text: string): string {
  return /^[\p{L}\p{N}_%+=:,./@-]+$/u.test(text)
    ? text
    : `'${text.replaceAll("'", String.raw`'\''`)}'`
}
