import { closest } from '../error/suggest.js'
import { hasFields, isList, isMissing, isObject, isScalar } from '../kind/kinds.js'
import { badOption, expected } from '../option/check.js'
import { formatPath } from '../path/format-path.js'
import { leavesOf } from '../path/leaves.js'
import { readSelector, type Selection } from '../path/selector.js'
import type { Key } from './key-index.js'
import { KeyMap } from './key-map.js'
import { kindsEqualTo, plainPart } from './key-text.js'
import { append, asOneKey, isSpeltTable, SpellingIndex } from './spelt-table.js'

interface LookupTable {
  /** As an example for messages. */
  readonly firstKey: Key | undefined
  /** The values filed under a key, if there are any. */
  readonly matchesOf: (key: Key) => readonly unknown[] | undefined
  /** For each part of a key, the kinds that the table has there, where other kinds cannot match. */
  readonly kinds: readonly (readonly string[])[]
}

interface Entry {
  readonly key: Key
  readonly row: unknown
}

/** Suggestions for a misspelt path are drawn from this many records. */
const RECORDS_SURVEYED = 100

/** Indexes the table of a `lookup`, once, when the step is built. Its keys have `width` parts. */
export function readLookupTable(
  options: Partial<Record<'from' | 'key' | 'value', unknown>>,
  width: number,
): LookupTable {
  const { from, key } = options
  const value = readSelector('value', options.value ?? '$')
  if (isSpeltTable(from)) {
    const { records, spellings } = from['~spelt']
    const parts = readKey(key, width)
    const index = new SpellingIndex<unknown>()
    const entries = keyedRows(records, parts, spellings)
    const values = valuesOf(entries, value)
    entries.forEach(({ key: cells, row }, at) => index.add(cells, keyOf(row, parts), values[at]))
    return { matchesOf: (wanted) => index.get(wanted), kinds: [], firstKey: entries[0]?.key }
  }
  const entries = isList(from) ? keyedRows(from, readKey(key, width)) : entriesOf(from, key, width)
  const values = valuesOf(entries, value)
  const index = new KeyMap<unknown, unknown[]>()
  entries.forEach((entry, at) => append(index, asOneKey(entry.key), values[at]))
  const firstKey = entries[0]?.key
  // An object's keys are all text, so 404 has to find "404".
  if (hasFields(from))
    return { matchesOf: ([wanted]) => index.get(asName(wanted)), kinds: [], firstKey }
  return { matchesOf: (wanted) => index.get(asOneKey(wanted)), kinds: kindsOf(entries), firstKey }
}

function readKey(key: unknown, width: number): Selection[] {
  const selectors = isList(key) ? key : [key]
  const parts = selectors.map((selector) => readSelector('key', selector))
  if (parts.length !== width) {
    throw badOption('key', `must have as many parts as "on" (${width}), but has ${parts.length}`)
  }
  return parts
}

function keyOf(record: unknown, parts: readonly Selection[]): Key {
  return parts.map(({ read }) => read(record))
}

/** A record without a key matches nothing, or it would be joined to every record that lacks one. */
function keyedRows(rows: readonly unknown[], parts: readonly Selection[], keyed = rows): Entry[] {
  const entries = rows.map((row, index) => ({ key: keyOf(keyed[index], parts), row }))
  parts.forEach((part, index) => {
    if (rows.length > 0 && entries.every(({ key }) => isMissing(key[index]))) {
      throw badOption('key', `finds nothing in any record of "from"${hintFor(part, rows)}`)
    }
  })
  return entries.filter(({ key }) => !key.some(isMissing))
}

function entriesOf(from: unknown, key: unknown, width: number): Entry[] {
  if (key !== undefined) throw badOption('key', 'is only for a "from" that is a list of records')
  if (from instanceof Map || from instanceof KeyMap) {
    return Array.from(from as Iterable<[unknown, unknown]>, ([name, row]) => ({ key: [name], row }))
  }
  if (!hasFields(from)) throw expected('from', 'a keyed object, a Map or a list of records', from)
  if (width > 1) throw badOption('on', 'can be a list only where "from" is a Map or has records')
  return Object.entries(from).map(([name, row]) => ({ key: [name], row }))
}

function valuesOf(entries: readonly Entry[], value: Selection): unknown[] {
  const values = entries.map(({ row }) => value.read(row))
  if (value.path !== '$' && values.length > 0 && values.every((found) => found === undefined)) {
    const rows = entries.map(({ row }) => row)
    throw badOption('value', `finds nothing in any entry of "from"${hintFor(value, rows)}`)
  }
  return values
}

function hintFor({ path }: Selection, rows: readonly unknown[]): string {
  if (path === undefined) return ''
  const present = new Set<string>()
  for (const row of rows.slice(0, RECORDS_SURVEYED)) {
    if (hasFields(row)) for (const [name] of leavesOf(row, formatPath)) present.add(name)
  }
  if (present.has(path) || present.size === 0) return ''
  const match = closest(path, present)
  if (match !== undefined) return `; did you mean "${match}"?`
  return `; it has ${[...present].slice(0, 10).join(', ')}${present.size > 10 ? ' and more' : ''}`
}

function asName(wanted: unknown): string | undefined {
  const plain = isObject(wanted) ? plainPart(wanted) : wanted
  return isScalar(plain) ? String(plain) : undefined
}

function kindsOf(entries: readonly Entry[]): string[][] {
  return (entries[0]?.key ?? []).map((_, index) => {
    return [...new Set(entries.flatMap(({ key }) => kindsEqualTo(key[index])))]
  })
}
