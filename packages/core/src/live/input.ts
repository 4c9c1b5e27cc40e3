import { KeyfoldError } from '../error/keyfold-error.js'
import { contentOf, LEFT, readBoth, SIDE_NAMES, sideOf, type Side } from '../join/sides.js'
import { readBy, type KeyReader } from '../key/by.js'
import type { Key } from '../key/key-index.js'
import { isList, isMissing, isObject, isPlainObject, type Fields } from '../kind/kinds.js'
import { badOption, expected } from '../option/check.js'
import { child } from '../path/child.js'
import type { Query } from '../path/query.js'
import { PathWatcher } from '../watch/path-watcher.js'
import { seeingParts, watchersBroughtBy, type Watcher } from '../watch/watcher.js'
import { readDeleted, watchDeletedPath, type DeletedRule } from './deleted.js'
import type { Plan } from './plan.js'

/** What one record says of one row. */
export interface Edit {
  /** Absent unless the record is a `{ left }` or a `{ right }`. */
  readonly side: Side | undefined
  readonly key: Key
  /** The row as it now is, without its side's name around it, or `undefined` if it has gone. */
  readonly content: unknown
}

/** `key` and `deleted`, for one side or for all records. */
interface Rules {
  readonly key: KeyReader | undefined
  readonly deleted: DeletedRule | undefined
}

/** Reads a view's records as edits. */
export class Input {
  /** Whether its records are the rows themselves, and not changes or sides. */
  readonly takesPlainRows: boolean
  /** The paths of `key` and `deleted`. */
  readonly reads: readonly Query[]
  /** By side, or just one. */
  private readonly rules: readonly Rules[]
  private readonly hasSides: (record: unknown) => boolean

  constructor({ key, deleted }: { key?: unknown; deleted?: unknown }, plan: Plan) {
    if (isPlainObject(key) && !plan.hasSides) {
      throw expected('key', 'a path or function, or a list of them, as "step" has no join', key)
    }
    const isSided = plan.startsWithSides || isPlainObject(key)
    const keys = readBoth('key', key, readKey)
    const conditions =
      plan.hasSides && isBySide(deleted) ? deleted : { left: deleted, right: deleted }
    this.rules = SIDE_NAMES.slice(0, plan.hasSides ? 2 : 1).map((name, side) => ({
      key: keys[side],
      deleted: readDeleted(conditions[name]),
    }))
    if (key !== undefined && keys.includes(undefined)) {
      throw badOption('key', 'needs both "left" and "right"')
    }
    this.takesPlainRows = key !== undefined && !isSided
    this.reads = this.rules.flatMap(readsOf)
    // The steps before a join may make the sides from plain records, or be given sides already.
    this.hasSides = (record) => isSided || (plan.hasSides && isOnlySide(record))
  }

  /** Throws to reject the record. */
  read(record: unknown): Edit {
    const side = this.hasSides(record) ? sideOf(record) : undefined
    const own = side === undefined ? record : contentOf(record, side)
    const rules = this.rules[side ?? LEFT]!
    const key = rules.key === undefined ? keyOfChange(own) : keyOfRow(own, rules.key)
    const content = rules.key === undefined ? child(own, 'after') : own
    const isGone = content === null || Boolean(rules.deleted?.holds(content))
    return { side, key, content: isGone ? undefined : content }
  }

  /** For the paths of `key` and `deleted`, which may lie inside lists, sides and changes. */
  watchers(): Watcher[] {
    return this.rules.flatMap((rules, side) => {
      const { key, deleted } = rules
      const paths = [
        ...(key?.queries.filter(isPath).map((query) => new PathWatcher(query)) ?? []),
        ...(deleted?.reads.filter(isPath).map((query) => watchDeletedPath(query, deleted)) ?? []),
      ]
      return [...paths, ...watchersBroughtBy(readsOf(rules))].map((watcher) =>
        seeingParts(watcher, (record) => this.rowsOf(record, side)),
      )
    })
  }

  /** The rows of one side in a record, or in each record of a transaction. */
  private rowsOf(given: unknown, side: number): unknown[] {
    const records = isList(given) ? given : [given]
    return records.map((record) => this.rowOf(record, side)).filter((row) => !isMissing(row))
  }

  private rowOf(record: unknown, side: number): unknown {
    const unsided = side === LEFT ? record : undefined
    const own = this.hasSides(record) ? child(record, SIDE_NAMES[side]) : unsided
    return this.rules[side]!.key === undefined ? child(own, 'after') : own
  }
}

function readKey(option: string, key: unknown): KeyReader | undefined {
  if (key === undefined) return undefined
  if (isPlainObject(key)) throw expected(option, 'a path or function, or a list of them', key)
  const reader = readBy(key, option)
  if (reader.names.length === 0) throw badOption(option, 'needs at least one selector')
  return reader
}

function isOnlySide(record: unknown): boolean {
  return isBySide(record) && Object.keys(record).length === 1
}

function isBySide(value: unknown): value is Fields {
  return isPlainObject(value) && Object.keys(value).every((name) => SIDE_NAMES.includes(name))
}

function readsOf({ key, deleted }: Rules): Query[] {
  return [...(key?.queries ?? []), ...(deleted?.reads ?? [])]
}

function isPath({ segments }: Query): boolean {
  return segments.length > 0
}

/** Rows without a key would all be taken for one, and overwrite each other. */
function keyOfRow(row: unknown, { selections }: KeyReader): Key {
  const key = selections.map(({ read }) => read(row))
  const lacking = key.every(isMissing) ? 0 : key.indexOf(undefined)
  if (lacking < 0) return key
  const hint =
    isObject(row) || isMissing(row)
      ? ''
      : '; a list is a transaction, so send a row that is a list inside another list'
  const reason = `the record has no value for "key", so it is not known which row it is${hint}`
  throw new KeyfoldError('missing', reason, { path: selections[lacking]!.path })
}

function keyOfChange(change: unknown): Key {
  const key = child(change, 'key')
  if (!isMissing(key) && child(change, 'after') !== undefined) return [key]
  const reason =
    'without the option "key", a record must be a change, with "key" and "after", which is null for a row that has gone; for plain records, give "key"'
  throw new KeyfoldError('missing', reason)
}
