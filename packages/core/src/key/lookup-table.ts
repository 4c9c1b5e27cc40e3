import { badOption, expected } from '../option/check.js'
import { readSelector } from '../path/selector.js'
import { hasFields, isList, isMissing, isScalar, kindOf } from '../kind/kinds.js'
import { KeyMap } from './key-map.js'

interface LookupTable {
  /** The values filed under a key, if there are any. */
  readonly matchesOf: (key: unknown) => readonly unknown[] | undefined
  /** The kinds of its keys, where other kinds cannot match. */
  readonly kinds: readonly string[]
}

/** Indexes the table of a `lookup`, once, when the step is built. */
export function readLookupTable(
  options: Partial<Record<'from' | 'key' | 'value', unknown>>,
): LookupTable {
  const { from, key, value = '$' } = options
  const valueOf = readSelector('value', value).read
  const index = new KeyMap<unknown, unknown[]>()
  for (const [entryKey, entry] of entriesOf(from, key)) {
    const matches = index.get(entryKey)
    if (matches === undefined) index.set(entryKey, [valueOf(entry)])
    else matches.push(valueOf(entry))
  }
  if (
    value !== '$' &&
    index.size > 0 &&
    [...index.values()].flat().every((found) => found === undefined)
  ) {
    throw badOption('value', 'finds nothing in any entry of "from"')
  }
  if (hasFields(from)) {
    // An object's keys are all text, so 404 has to find "404".
    return {
      matchesOf: (wanted) => (isScalar(wanted) ? index.get(String(wanted)) : undefined),
      kinds: [],
    }
  }
  const kinds = new Set(Array.from(index.keys(), kindOf))
  return {
    matchesOf: (wanted) => index.get(wanted),
    kinds: [...kinds].filter((kind) => kind !== undefined),
  }
}

function entriesOf(from: unknown, key: unknown): Iterable<readonly [unknown, unknown]> {
  if (isList(from)) {
    const keyOf = readSelector('key', key).read
    // A record without a key matches nothing, or it would be joined to every record that lacks one.
    const entries = from
      .map((row) => [keyOf(row), row] as const)
      .filter(([found]) => !isMissing(found))
    if (entries.length === 0 && from.length > 0)
      throw badOption('key', 'finds nothing in any record of "from"')
    return entries
  }
  if (key !== undefined) throw badOption('key', 'is only for a "from" that is a list of records')
  if (from instanceof Map || from instanceof KeyMap) return from as Iterable<[unknown, unknown]>
  if (hasFields(from)) return Object.entries(from)
  throw expected('from', 'a keyed object, a Map or a list of records', from)
}
