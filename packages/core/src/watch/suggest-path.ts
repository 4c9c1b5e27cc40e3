import { closest } from '../error/suggest.js'
import { formatPath } from '../path/format-path.js'
import type { Query } from '../path/query.js'
import type { Segment } from '../path/segment.js'
import { walk } from '../path/walk.js'

/** Suggestions are drawn from this many values of a record, and from this many levels. */
const MOST_VALUES = 5000
const MOST_LEVELS = 8

/** The paths that these records have, after those of some columns. */
export function pathsIn(records: readonly unknown[], columns: readonly string[]): Set<string> {
  const paths = new Set(columns.map((name) => formatPath([name])))
  for (const record of records) {
    const location: unknown[] = []
    let values = 0
    try {
      walk(record, location, () => {
        if (++values > MOST_VALUES || paths.size > MOST_VALUES) return false
        if (location.length > 0) paths.add(formatPath(location.map(toSegment)))
        return location.length < MOST_LEVELS
      })
    } catch {
      // A getter threw. That costs a suggestion, and is no reason to fail the run.
    }
  }
  return paths
}

/** A near miss of the whole path or, failing that, a path that ends in the same name. */
export function suggestPath(query: Query, present: readonly string[]): string | undefined {
  const name = query.segments.at(-1)
  const ending = typeof name === 'string' ? `.${name.toLowerCase()}` : undefined
  return (
    closest(query.text, present) ??
    present.find((path) => ending !== undefined && `.${path.toLowerCase()}`.endsWith(ending))
  )
}

function toSegment(key: unknown): Segment {
  return typeof key === 'string' ? key : { kind: 'wildcard' }
}
