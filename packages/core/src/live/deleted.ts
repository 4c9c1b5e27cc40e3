import { readCondition, type Predicate } from '../condition/read-condition.js'
import { closest } from '../error/suggest.js'
import { isList, isPlainObject } from '../kind/kinds.js'
import { valueAt } from '../path/child.js'
import { formatPath } from '../path/format-path.js'
import type { Query } from '../path/query.js'
import { PathWatcher, unmatchedPath } from '../watch/path-watcher.js'
import type { Doubt, Watcher } from '../watch/watcher.js'

/** The option `deleted` of a view. */
export interface DeletedRule extends Predicate {
  /** The values that the condition names. */
  readonly values: readonly unknown[]
}

export function readDeleted(condition: unknown): DeletedRule | undefined {
  if (condition === undefined) return undefined
  return { ...readCondition('deleted', condition), values: valuesIn(condition) }
}

function valuesIn(condition: unknown): unknown[] {
  const hasParts = isPlainObject(condition) || isList(condition)
  return hasParts ? Object.values(condition).flatMap(valuesIn) : [condition]
}

/** A condition that holds for a row without the field would delete all rows, so its paths must match. */
export function watchDeletedPath(query: Query, rule: DeletedRule): Watcher {
  if (holdsForEmptyRow(rule)) return new PathWatcher(query, rule.compares?.get(query))
  return new MarkWatcher(query, rule)
}

/** It calls no function of the user's, since those expect real rows. */
function holdsForEmptyRow({ reads, holds }: DeletedRule): boolean {
  try {
    return reads.every(({ segments }) => segments.length > 0) && Boolean(holds({}))
  } catch {
    return false
  }
}

/** A name as short as `op` is one letter away from too many others. */
const SHORT = 2
/** A shorter name, such as `date`, lies inside others by chance. */
const SHORTEST_PART = 6
const MOST_NAMES = 1000

/**
 * Watches the field that marks a row as deleted. Often only a delete has it, and none need come, so its
 * absence alone gets no warning. It warns if another field, in any record, seems to be the one meant.
 */
class MarkWatcher extends PathWatcher {
  private readonly parent: readonly string[]
  private readonly name: string
  /** The condition's texts of several letters, such as `'cancelled'`. Any field that holds one counts. */
  private readonly words: readonly unknown[]
  private readonly seenNames = new Set<string>()
  private meant: string | undefined

  constructor(
    private readonly path: Query,
    private readonly rule: DeletedRule,
  ) {
    super(path, rule.compares?.get(path))
    const names = path.leadingNames
    this.name = names.pop() ?? ''
    this.parent = names
    this.words = rule.values.filter((value) => typeof value === 'string' && value.length > 1)
  }

  override see(row: unknown): boolean {
    this.meant ??= this.likelyMark(valueAt(row, this.parent))
    return super.see(row)
  }

  override doubt(): Doubt | undefined {
    const usual = super.doubt()
    if (this.save().isFound || (usual?.isLikely && this.path.text.length > SHORT)) return usual
    if (this.meant === undefined) return undefined
    return unmatchedPath(this.path.text, formatPath([...this.parent, this.meant]))
  }

  private likelyMark(fields: unknown): string | undefined {
    if (!isPlainObject(fields)) return undefined
    const { seenNames, words } = this
    const isFirstRow = seenNames.size === 0
    for (const name in fields) {
      if (name === this.name) continue
      const value = fields[name]
      if (words.includes(value)) return name
      if (seenNames.has(name) || seenNames.size === MOST_NAMES) continue
      seenNames.add(name)
      if (areAlike(this.name, name)) return name
      // `true` or `'d'` may stand anywhere, and counts only in a field that earlier rows lacked.
      if (!isFirstRow && value !== null && this.rule.values.includes(value)) return name
    }
    return undefined
  }
}

/** As `delted` and `deleted` are, or `isDeleted` and `deleted`, or `op` and `__op`. */
function areAlike(wanted: string, present: string): boolean {
  const a = wanted.toLowerCase().replaceAll('_', '')
  const b = present.toLowerCase().replaceAll('_', '')
  if (a.length <= SHORT) return a === b
  const isPart = Math.min(a.length, b.length) >= SHORTEST_PART && (a.includes(b) || b.includes(a))
  return isPart || closest(a, [b]) !== undefined
}
