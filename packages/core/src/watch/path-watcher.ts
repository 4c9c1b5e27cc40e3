import { parseDecimal } from '../convert/number.js'
import { describe } from '../error/describe.js'
import { isMissing, kindOf } from '../kind/kinds.js'
import { compileReader } from '../path/compile-reader.js'
import type { Query } from '../path/query.js'
import { pathsIn, suggestPath } from './suggest-path.js'
import type { Doubt, Watcher } from './watcher.js'

/** What became of a path, in the records that reached its step. */
interface PathStats {
  hasRecords: boolean
  /** Whether a record had the path, if only with `null` there. */
  isFound: boolean
  /** Whether it held a value that the step could use. */
  isUsable: boolean
  /** A kind of value that it held, and that nothing it is compared with can match. */
  otherKind?: string
  /** Such a value, if it is text that spells a number. */
  numericText?: string
  /** Paths that the records do have, as long as it is not found. */
  present: readonly string[]
}

/** This many records are looked at closely: for values of mixed kinds, and for suggestions. */
export const FIRST_RECORDS = 60

const readers = /* @__PURE__ */ new WeakMap<Query, (record: unknown) => unknown>()

/** All runs of a step share it. */
function readerOf(query: Query): (record: unknown) => unknown {
  if (!readers.has(query)) readers.set(query, compileReader(query))
  return readers.get(query)!
}

export function unmatchedPath(path: string, meant: string | undefined): Doubt {
  const hint = meant === undefined ? '' : `; did you mean "${meant}"?`
  const text = `the path "${path}" matched nothing in any record${hint}`
  return { code: 'unmatched-path', path, text, isLikely: meant !== undefined }
}

/** Notices a path that matches nothing, or that holds another kind than it is compared with. */
export class PathWatcher implements Watcher {
  private readonly stats: PathStats
  private records = 0
  private firstRecords: unknown[] = []
  private read: ((record: unknown) => unknown) | undefined

  constructor(
    private readonly query: Query,
    private readonly kinds: readonly string[] = [],
    private readonly columns: readonly string[] = [],
  ) {
    this.stats = { hasRecords: false, isFound: false, isUsable: false, present: [] }
  }

  /** A source may start to send its numbers as text at any time, and then does so for many records. */
  get isSampling(): boolean {
    return this.stats.isUsable && this.records >= FIRST_RECORDS
  }

  see(record: unknown): boolean {
    const { query, stats } = this
    const isEarly = ++this.records <= FIRST_RECORDS
    if (query.isDefinite) {
      // A rare field is looked for in many records, which a compiled reader makes cheap.
      const value = isEarly ? query.read(record) : (this.read ??= readerOf(query))(record)
      if (value !== undefined) this.note(value)
    }
    // This also finds a field that is there, and holds `undefined`.
    if (!query.isDefinite || (isEarly && !stats.isFound))
      query.forEach(record, (value) => this.note(value))
    stats.hasRecords = true
    if (isEarly && !stats.isFound) this.firstRecords.push(record)
    return !stats.isUsable || (stats.numericText === undefined && this.kinds.includes('numbers'))
  }

  doubt(): Doubt | undefined {
    const { query, kinds } = this
    const { hasRecords, isFound, isUsable, otherKind, numericText, present } = this.save()
    const path = query.text
    if (hasRecords && !isFound) {
      const meant = suggestPath(query, present)
      return meant === undefined && query.mayBeAbsent ? undefined : unmatchedPath(path, meant)
    }
    if (!isUsable && otherKind !== undefined) {
      const text = `the path "${path}" holds ${otherKind}, but is compared with ${kinds[0]}, so no value can match; a cast step converts it`
      return { code: 'unmatched-kind', path, text, isLikely: true }
    }
    if (numericText === undefined || !kinds.includes('numbers')) return undefined
    const text = `the path "${path}" holds some numbers as text, such as ${describe(numericText)}, which match no number; a cast step converts them`
    return { code: 'numeric-text', path, text, isLikely: true }
  }

  save(): PathStats {
    const { stats, firstRecords, columns } = this
    if (stats.isFound) return stats
    return { ...stats, present: [...pathsIn(firstRecords, columns), ...stats.present] }
  }

  merge(saved: unknown): void {
    const { stats } = this
    const later = saved as PathStats
    stats.hasRecords ||= later.hasRecords
    stats.isFound ||= later.isFound
    stats.isUsable ||= later.isUsable
    stats.otherKind ??= later.otherKind
    stats.numericText ??= later.numericText
    stats.present = [...new Set([...stats.present, ...later.present])]
  }

  private note(value: unknown): void {
    const { stats, kinds } = this
    if (!stats.isFound) this.firstRecords = []
    stats.isFound = true
    if (kinds.length > 0 && isMissing(value)) return
    // A list or an instance has no kind here, and may well match: a library's decimal does.
    const kind = typeof value === 'bigint' ? 'bigints' : kindOf(value)
    if (kinds.length === 0 || kind === undefined || kinds.includes(kind)) stats.isUsable = true
    else {
      stats.otherKind ??= kind
      if (typeof value === 'string' && parseDecimal(value) !== undefined)
        stats.numericText ??= value
    }
  }
}
