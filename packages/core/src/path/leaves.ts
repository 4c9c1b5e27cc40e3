import { badOption, readOptions, readText } from '../option/check.js'
import { isList, isPlainObject, type Fields } from '../kind/kinds.js'
import { appendSegment } from './format-path.js'
import { walk } from './walk.js'

type Steps = readonly (string | number)[]

/**
 * The values at the ends of a record's branches, each with a name made from its place. Only plain
 * objects and lists with something in them are entered; all else would not survive a round trip.
 */
export function leavesOf(record: Fields, nameOf: (location: Steps) => string): [string, unknown][] {
  const leaves: [string, unknown][] = []
  const location: (string | number)[] = []
  walk(record, location, (value) => {
    const isBranch =
      location.length === 0 ||
      (isList(value) ? value.length > 0 : isPlainObject(value) && Object.keys(value).length > 0)
    if (!isBranch) leaves.push([nameOf(location), value])
    return isBranch
  })
  return leaves
}

/** A place as a flat name, after `start`. */
export function spellLeaf(location: Steps, separator: string, start = ''): string {
  return location.reduce<string>((text, segment) => appendSegment(text, segment, separator), start)
}

/** The options of `flatten` and `unflatten`. */
export function readSeparator(options: unknown): string {
  const { separator = '.' } = readOptions(options ?? {}, ['separator'])
  const text = readText('separator', separator)
  if (/[[\]"'*$]/.test(text)) throw badOption('separator', 'cannot hold brackets, quotes, * or $')
  return text
}
