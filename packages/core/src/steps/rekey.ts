import { changing, rearranging } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { describe, wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { isPlainObject } from '../kind/kinds.js'
import { readChoice, readFields, readOptions, readText } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { children } from '../path/child.js'
import { formatLocation } from '../path/format-path.js'
import { readAt } from '../path/tree.js'
import type { Get, IsLoose, Leaf, Simplify } from '../path/types.js'
import type { SetAt } from '../path/write-types.js'
import { checkDepth } from '../record/depth.js'
import { fieldEntries, recordOf } from '../record/fields.js'
import { treeReplacer } from '../shape/edits.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

type Conflict = 'reject' | 'first' | 'last'

type KeyMapping = { readonly [key: string]: string } | ((key: string) => string)

type NewKey<Key, Mapping> = Mapping extends (key: string) => string
  ? string
  : Key extends keyof Mapping
    ? Mapping[Key] & string
    : Key

/** Objects that meet have the fields of all. Of other values, one is left. */
type Met<Values> = [Values] extends [never]
  ? never
  : [Extract<Values, Leaf | readonly unknown[]>] extends [never]
    ? (Values extends unknown ? (value: Values) => void : never) extends (all: infer All) => void
      ? Simplify<All>
      : never
    : Values

type Rekeyed<Tree, Mapping> =
  IsLoose<Tree> extends true
    ? Record<string, unknown>
    : Tree extends Leaf | ReadonlyMap<unknown, unknown>
      ? Tree
      : Mapping extends (key: string) => string
        ? Record<string, Tree[keyof Tree]>
        : { [K in keyof Tree as NewKey<K, Mapping>]: Tree[K] } extends infer Renamed
          ? {
              [K in keyof Renamed]: K extends Mapping[keyof Mapping] ? Met<Renamed[K]> : Renamed[K]
            }
          : never

/**
 * Renames the keys of a tree, by a table or a function. Objects that meet under one key are merged
 * deeply. Other values that meet reject the record, unless `conflict` is `'first'` or `'last'`.
 * Emits at once, and keeps nothing.
 *
 * @example
 * rekey({ map: { UK: 'GB' }, at: 'salesByCountry' })
 */
export function rekey<T, const Mapping extends KeyMapping, const At extends string = '$'>(options: {
  readonly map: Mapping
  readonly at?: At & CheckPath<T, At>
  readonly conflict?: Conflict
}): Step<T, SetAt<T, At, Rekeyed<Get<T, At>, Mapping>>> {
  return createStep('rekey', options, () => {
    const given = readOptions(options, ['map', 'at', 'conflict'])
    const newKey = readMapping(given.map)
    const at = readAt(given.at)
    const conflict = readChoice('conflict', given.conflict ?? 'reject', ['reject', 'first', 'last'])
    const renaming = (onConflict: Conflict): ((record: unknown) => unknown) =>
      treeReplacer(at, (tree, record) => {
        const renamed = Array.from(children(tree), ([key, value]) => [newKey(key), value] as const)
        const merged = mergeEntries(renamed, onConflict, at.locate(record))
        return tree instanceof Map ? new Map(merged) : recordOf(merged as [string, unknown][])
      })
    const plain = renaming(conflict)
    // Where two keys meet, the row depends on their values. With 'reject', such a shape is never compiled.
    const push =
      typeof given.map === 'function'
        ? plain
        : new Rebuilder(reachOf([at], [{ kind: 'wildcard' }]), plain, renaming('reject')).push
    // The user's function is not tried on placeholders. And where two fields meet, one may be lost.
    const isByName = at.segments.length === 0 && typeof given.map !== 'function'
    const { keptAs, columns } = isByName ? rearranging(plain) : changing([at])
    const mayLose = isByName && conflict !== 'reject'
    return eachRecord({ ...changing([at]), keptAs: mayLose ? undefined : keptAs, columns }, push)
  })
}

function readMapping(map: unknown): (key: unknown) => unknown {
  if (typeof map === 'function') {
    return (key) => {
      const name: unknown = typeof key === 'string' ? (map as (key: string) => unknown)(key) : key
      if (typeof name !== typeof key) throw wrongType('"map" to return text', name)
      return name
    }
  }
  const entries = fieldEntries(readFields('map', map, '{ old: new } or a function'))
  const names = new Map<unknown, string>(
    entries.map(([key, name]) => [key, readText(`map.${key}`, name)]),
  )
  return (key) => names.get(key) ?? key
}

/** Gathers all that meets under a key before merging it, so that many keys into one stays linear. */
function mergeEntries<Key>(
  entries: readonly (readonly [Key, unknown])[],
  conflict: Conflict,
  location: readonly unknown[],
): [Key, unknown][] {
  checkDepth(location.length)
  const met = new Map<Key, unknown[]>()
  for (const [key, value] of entries) {
    if (met.has(key)) met.get(key)!.push(value)
    else met.set(key, [value])
  }
  const merged: [Key, unknown][] = []
  for (const [key, values] of met) {
    const kept = values.length === 1 ? values : survivors(values, conflict, [...location, key])
    const inner = kept.length === 1 ? undefined : kept.filter(isPlainObject).flatMap(fieldEntries)
    merged.push([
      key,
      inner ? recordOf(mergeEntries(inner, conflict, [...location, key])) : kept[0],
    ])
  }
  return merged
}

/** Of values that meet: the one that wins, or the objects to be merged. */
function survivors(values: unknown[], conflict: Conflict, location: readonly unknown[]): unknown[] {
  const lastOther = values.findLastIndex((value) => !isPlainObject(value))
  if (lastOther < 0) return values
  if (conflict === 'first')
    return isPlainObject(values[0]) ? values.filter(isPlainObject) : [values[0]]
  if (conflict === 'last') return values.slice(Math.min(lastOther + 1, values.length - 1))
  const [earlier, later] = [values[0], values[Math.max(1, lastOther)]].map(describe)
  const reason = `${earlier} and ${later} meet under one key; set "conflict" to "first" or "last" to keep one`
  throw new KeyfoldError('conflict', reason, { path: formatLocation(location) })
}
