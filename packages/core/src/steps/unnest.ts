import { passing, withColumns, type FieldFacts } from '../engine/field-facts.js'
import { createStep, eachRecordToMany, FEW_ROWS, type Step } from '../engine/step.js'
import { describe, wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { hasFields, isMissing, isPlainObject } from '../kind/kinds.js'
import { badOption, checkDistinct, readList, readOptions, readText } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { children, hasChild } from '../path/child.js'
import { lazyReader } from '../path/compile-reader.js'
import { Draft } from '../path/draft.js'
import { formatLocation } from '../path/format-path.js'
import { Query } from '../path/query.js'
import type { Location } from '../path/segment.js'
import { isBranch, readAt } from '../path/tree.js'
import type { Get, IsLoose, Simplify } from '../path/types.js'
import { walk } from '../path/walk.js'
import type { RemoveAt } from '../path/write-types.js'
import { fieldEntries, fieldNames, recordOf } from '../record/fields.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'
import type { Edit } from '../shape/template.js'

type KeyIn<Tree> =
  IsLoose<Tree> extends true ? unknown : Tree extends ReadonlyMap<infer Key, unknown> ? Key : string

type ValueIn<Tree> =
  IsLoose<Tree> extends true
    ? unknown
    : Tree extends ReadonlyMap<unknown, infer Value>
      ? Value
      : Required<Tree>[keyof Tree]

type LeafRow<Tree, Levels, Value extends string> = Levels extends readonly [
  infer Name extends string,
  ...infer Rest,
]
  ? { [K in Name]: KeyIn<Present<Tree>> } & LeafRow<ValueIn<Present<Tree>>, Rest, Value>
  : Levels extends readonly []
    ? { [K in Value]: Tree }
    : Record<string, unknown>

type Present<Tree> = Exclude<Tree, null | undefined>

type Unnested<T, Levels, Value extends string, At> = Simplify<
  (At extends '$' ? unknown : IsLoose<T> extends true ? Record<string, unknown> : RemoveAt<T, At>) &
    LeafRow<Get<T, At>, Levels, Value>
>

/**
 * One record for each leaf of a tree of keyed objects or `Map`s: a field for each of `levels`, and
 * the leaf at `value`. With `at`, the tree is inside the record, and the rows keep the record's
 * other fields. Emits as the consumer asks, and keeps nothing.
 *
 * @example
 * unnest({ levels: ['region', 'product'], value: 'sold' })
 */
export function unnest<
  T,
  const Levels extends readonly string[],
  const Value extends string,
  const At extends string = '$',
>(options: {
  readonly levels: Levels
  readonly value: Value
  readonly at?: At & CheckPath<T, At>
}): Step<T, Unnested<T, Levels, Value, At>> {
  return createStep('unnest', options, () => {
    const given = readOptions(options, ['levels', 'value', 'at'])
    const levels = readList('levels', given.levels).map((name) => readText('levels', name))
    if (levels.length === 0) throw badOption('levels', 'needs at least one name')
    const names = [...levels, readText('value', given.value)]
    checkDistinct(names)
    const at = readAt(given.at)

    /** Rejects the record, or gives the way to make its rows. */
    function rowMaker(record: unknown): Edit {
      const others = otherFields(record, at.locate(record), names)
      return (_, values) =>
        recordOf([...others, ...names.map((name, index) => [name, values[index]] as const)])
    }

    const writes = names.map((name) => new Query([name]))
    const reach = reachOf(at.segments.length === 0 ? [at] : [at, ...writes])
    const rebuilder = new Rebuilder(reach, (record, values) => rowMaker(record)(record, values))
    const read = lazyReader(at)
    const facts: FieldFacts = {
      ...passing([at], [at, ...writes]),
      columns: (input) =>
        at.segments.length === 0
          ? names
          : withColumns(
              input?.filter((name) => name !== at.fieldName),
              writes,
            ),
    }
    return eachRecordToMany(facts, (record) => {
      const tree = read(record)
      if (isMissing(tree) && at.segments.length > 0) return []
      const leaves: unknown[] = []
      const isSmall = gatherLeaves(tree, [], levels.length, leaves)
      if (!isSmall) checkLevels(tree, at.locate(record), levels.length)
      const rowFor = rebuilder.compiledFor(record, names) ?? rowMaker(record)
      if (!isSmall) return rowsBelow(tree, [], levels.length, (values) => rowFor(record, values))
      for (let index = 0; index < leaves.length; index++) {
        leaves[index] = rowFor(record, leaves[index] as unknown[])
      }
      return leaves
    })
  })
}

/** Lists each leaf after the keys that lead to it. Gives up, unless the tree is a small one of plain objects. */
function gatherLeaves(
  tree: unknown,
  keys: readonly unknown[],
  levels: number,
  leaves: unknown[],
): boolean {
  if (!isPlainObject(tree)) return false
  const depth = keys.length
  for (const key of fieldNames(tree)) {
    const isLeaf = depth + 1 === levels
    const values = new Array<unknown>(depth + (isLeaf ? 2 : 1))
    for (let level = 0; level < depth; level++) values[level] = keys[level]
    values[depth] = key
    if (isLeaf) {
      values[levels] = tree[key]
      if (leaves.push(values) > FEW_ROWS) return false
    } else if (!gatherLeaves(tree[key], values, levels, leaves)) return false
  }
  return true
}

function* rowsBelow(
  tree: unknown,
  keys: readonly unknown[],
  levels: number,
  rowFor: (values: readonly unknown[]) => unknown,
): Generator<unknown, void, void> {
  for (const [key, inner] of children(tree)) {
    if (keys.length + 1 === levels) yield rowFor([...keys, key, inner])
    else yield* rowsBelow(inner, [...keys, key], levels, rowFor)
  }
}

/** The whole tree is checked first, so that a rejected record gives no rows at all. */
function checkLevels(tree: unknown, start: Location, levels: number): void {
  const location = [...start]
  walk(tree, location, (value) => {
    if (!isBranch(value)) throw wrongType('an object or a Map', value, formatLocation(location))
    return location.length - start.length + 1 < levels
  })
}

function otherFields(
  record: unknown,
  tree: Location,
  names: readonly string[],
): [string, unknown][] {
  const draft = new Draft(record)
  draft.remove(tree)
  const rest = draft.finish()
  if (rest === undefined) return []
  if (!hasFields(rest)) throw wrongType('an object', record)
  const taken = names.find((name) => hasChild(rest, name))
  if (taken !== undefined) {
    throw new KeyfoldError('conflict', `the record already has a field ${describe(taken)}`)
  }
  return fieldEntries(rest)
}
