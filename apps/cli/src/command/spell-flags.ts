import type { KeyfoldError } from '@keyfold/core'
import { isList, isPlainObject, mentionsIn, type Spell } from '@keyfold/core/internal'
import { fileFlags } from './flags.js'

/** Shows the options that a message recommends as flags. */
export const asFlags: Spell = (mention) =>
  'option' in mention ? spellFlag(mention.option, mention.value) : undefined

/** The same for an error. If it is about an option of the job, and not of a step, that is a flag too. */
export function spellFor({ code, step, wording }: KeyfoldError): Spell {
  const subject = code === 'bad-option' && step === undefined ? mentionsIn(wording)[0] : undefined
  return (mention) =>
    mention === subject && 'name' in mention ? spellFlag(mention.name) : asFlags(mention)
}

function spellFlag(option: string, value?: unknown): string | undefined {
  if (option === 'upgrade') return '--upgrade'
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
