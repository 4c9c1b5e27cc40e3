/** An option that a message recommends, perhaps with a value. The command shows its flag. */
export interface OptionMention {
  readonly option: string
  readonly value?: unknown
}

/** A name that the user wrote, such as an unknown option's. The command finds its line in a file. */
export interface NameMention {
  readonly name: string
}

export type Mention = OptionMention | NameMention

/** A message as plain data. It becomes text only where it is shown. */
export type Wording = string | readonly (Wording | Mention)[]

/** Gives a mention's text, or nothing where the usual text will do. */
export type Spell = (mention: Mention) => string | undefined

/**
 * A template that keeps its mentions as data.
 *
 * @example
 * words`there is a title; give ${option('skipLines', 1)}`
 */
export function words(
  texts: TemplateStringsArray,
  ...parts: (Wording | Mention | number)[]
): Wording {
  return texts.flatMap((text, index) => {
    const part = parts[index] ?? ''
    return [text, typeof part === 'number' ? String(part) : part]
  })
}

export function option(name: string, value?: unknown): Wording {
  return [{ option: name, value }]
}

/** As programs are told it: an option stands between backticks, with any value as JSON. */
export function inWords(wording: Wording | Mention, spell?: Spell): string {
  if (typeof wording === 'string') return wording
  if ('length' in wording) return wording.map((part) => inWords(part, spell)).join('')
  const spelt = spell?.(wording)
  if (spelt !== undefined) return spelt
  if ('name' in wording) return JSON.stringify(wording.name)
  const value = wording.value === undefined ? '' : `: ${JSON.stringify(wording.value)}`
  return `\`${wording.option}${value}\``
}

export function mentionsIn(wording: Wording | Mention): Mention[] {
  if (typeof wording === 'string') return []
  return 'length' in wording ? wording.flatMap(mentionsIn) : [wording]
}
