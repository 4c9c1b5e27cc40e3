import { formatPath, type Segment } from '@keyfold/core'
import { closest, walk, type Link, type Query, type Stage } from '@keyfold/core/internal'

/** What became of one path that a step reads, in the records that reached the step. */
export interface Sighting {
  readonly step: string
  readonly path: string
  readonly isMatched: boolean
  /** The likeliest of the paths that the records do have. */
  readonly suggestion?: string
}

interface Watched {
  readonly link: Link
  unmatched: readonly Query[]
  readonly present: Set<string>
  records: number
}

/** Suggestions are drawn from this many records, and this many of their paths. */
const RECORDS_SURVEYED = 200
const MOST_PATHS = 5000

/** Finds the paths that match nothing in any record, which are most likely misspelt. */
export class PathWatch {
  private readonly watched: Watched[] = []

  /** The links, each behind a lookout. They serve one run. */
  watch(links: readonly Link[]): Link[] {
    return links.flatMap((link) => {
      const unmatched = link.reads.filter(({ segments }) => segments.length > 0)
      if (unmatched.length === 0) return [link]
      const watched = { link, unmatched, present: new Set<string>(), records: 0 }
      this.watched.push(watched)
      return [{ ...link, open: () => openLookout(watched) }, link]
    })
  }

  sightings(): Sighting[] {
    return this.watched
      .filter(({ records }) => records > 0)
      .flatMap(({ link, unmatched, present }) =>
        link.reads.map((query) => {
          const isMatched = !unmatched.includes(query)
          const suggestion = isMatched ? undefined : suggestPath(query, present)
          return { step: link.name, path: query.text, isMatched, suggestion }
        }),
      )
  }
}

/** A warning for each path that no piece of the input matched. */
export function describeUnmatched(sightings: readonly Sighting[]): string[] {
  const byPath = new Map<string, Sighting>()
  for (const sighting of sightings) {
    const key = `${sighting.step} ${sighting.path}`
    const known = byPath.get(key)
    if (known === undefined || sighting.isMatched || (!known.isMatched && !known.suggestion))
      byPath.set(key, sighting)
  }
  return [...byPath.values()]
    .filter(({ isMatched }) => !isMatched)
    .map(
      ({ step, path, suggestion }) =>
        `${step}: the path "${path}" matched nothing in any record${suggestion === undefined ? '' : `; did you mean "${suggestion}"?`}`,
    )
}

function openLookout(watched: Watched): Stage {
  const stage: Stage = {
    push(record) {
      watched.unmatched = watched.unmatched.filter((query) => query.values(record).length === 0)
      watched.records++
      // Once all have matched, which is usually at the first record, it gets out of the way.
      if (watched.unmatched.length === 0) stage.push = (next) => next
      else if (watched.records <= RECORDS_SURVEYED) survey(record, watched.present)
      return record
    },
  }
  return stage
}

function survey(record: unknown, present: Set<string>): void {
  const location: unknown[] = []
  walk(record, location, () => {
    if (present.size >= MOST_PATHS) return false
    const segments = location.map((key): Segment =>
      typeof key === 'string' ? key : { kind: 'wildcard' },
    )
    if (segments.length > 0) present.add(formatPath(segments))
    return segments.length < 8
  })
}

/** A near miss of the whole path or, failing that, a path that ends in the same name. */
function suggestPath({ text, segments }: Query, present: ReadonlySet<string>): string | undefined {
  const name = segments.at(-1)
  const ending = typeof name === 'string' ? `.${name.toLowerCase()}` : undefined
  return (
    closest(text, present) ??
    [...present].find((path) => ending !== undefined && `.${path.toLowerCase()}`.endsWith(ending))
  )
}
