import { InvalidArgumentError } from 'commander'

type ColumnTypes = Readonly<Record<string, string>>

/** Lets a flag be given many times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}

export function atLeast(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`)
  }
}

/** One of the choices in any letter case, or another name for one. */
export function oneOf(
  choices: readonly string[],
  otherNames: ReadonlyMap<string, string>,
): (text: string) => string {
  return (text) => {
    const name = otherNames.get(text.toLowerCase()) ?? text.toLowerCase()
    if (choices.includes(name)) return name
    throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`)
  }
}

export function toCharacter(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t'
  return text === 'space' ? ' ' : text
}

export function toNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())]
}

export function toTypes(text: string, earlier: ColumnTypes = {}): ColumnTypes {
  const [, column, type] = /^(.+)=(text|number|decimal)$/s.exec(text) ?? []
  if (column !== undefined) return { ...earlier, [column]: type! }
  throw new InvalidArgumentError('It must be COLUMN=text, COLUMN=number or COLUMN=decimal.')
}

/** A path, also as jq writes it: `.a.b`, `.lines[].qty` or `.`. No path of ours starts with one dot. */
export function toPath(text: string): string {
  if (!/^\.(?!\.)/.test(text)) return text
  if (/^\."[^"]*"$/.test(text)) return `[${text.slice(1)}]`
  return text === '.'
    ? '$'
    : text.slice(1).replace(/(".*?")|\[\]/g, (_, name?: string) => name ?? '[*]')
}

/**
 * Paths for a flag that repeats, and that may also list them with commas. A comma before a space, as
 * in `Revenue, USD`, or in a path with quotes, is part of a name.
 */
export function toPaths(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...(/["']/.test(text) ? [text] : text.split(/,(?! )/))]
}
