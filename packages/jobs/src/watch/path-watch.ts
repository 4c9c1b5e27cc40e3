import { formatPath, type Segment } from '@keyfold/core'
import {
  closest,
  kindOf,
  TextOrderWatch,
  walk,
  type Link,
  type Query,
  type Stage,
} from '@keyfold/core/internal'

/** What became of one path that a step reads, in the records that reached the step. */
export interface Sighting {
  readonly step: string
  readonly path: string
  /** Whether it found a value, and one of a kind that the step could use. */
  readonly isMatched: boolean
  /** If it found only other kinds: what they are, and what it is compared with. */
  readonly mismatch?: string
  /** The likeliest of the paths that the records do have. */
  readonly suggestion?: string
  /** If the step sorts by it: the few texts that show whether they sort as what they spell. */
  readonly sortedTexts?: readonly string[]
}

interface Watched {
  readonly link: Link
  unmatched: readonly Query[]
  /** For a path that found values of the wrong kind only: a kind that it found. */
  readonly wrongKinds: Map<Query, string | undefined>
  readonly present: Set<string>
  readonly orders: ReadonlyMap<Query, TextOrderWatch>
  records: number
}

/** Suggestions are drawn from this many records, and this many of their paths. */
const RECORDS_SURVEYED = 200
const MOST_PATHS = 5000

/** Finds the paths that match nothing in any record, which are most likely misspelt. */
export class PathWatch {
  private readonly watched: Watched[] = []

  /** The link, behind a lookout that serves one run. `columns` are names that its records have. */
  watch(link: Link, columns: readonly string[]): Link[] {
    const unmatched = link.reads.filter(({ segments }) => segments.length > 0)
    if (unmatched.length === 0) return [link]
    const watched = {
      link,
      unmatched,
      wrongKinds: new Map<Query, string | undefined>(),
      present: new Set(columns.map((name) => formatPath([name]))),
      orders: new Map(
        link.reads
          .filter(({ use }) => use === 'order')
          .map((query) => [query, new TextOrderWatch()]),
      ),
      records: 0,
    }
    this.watched.push(watched)
    return [{ ...link, open: () => openLookout(watched) }, link]
  }

  sightings(): Sighting[] {
    return this.watched
      .filter(({ records }) => records > 0)
      .flatMap((watched) => watched.link.reads.map((query) => sightingOf(watched, query)))
  }
}

function sightingOf(
  { link, unmatched, wrongKinds, present, orders }: Watched,
  query: Query,
): Sighting {
  const place = { step: link.name, path: query.text, sortedTexts: orders.get(query)?.samples }
  if (!unmatched.includes(query)) return { ...place, isMatched: true }
  if (!wrongKinds.has(query))
    return { ...place, isMatched: false, suggestion: suggestPath(query, present) }
  // A path that holds only null or objects is there, and its kind is no surprise.
  const kind = wrongKinds.get(query)
  const mismatch = `holds ${kind}, but is compared with ${link.compares?.get(query)?.[0]}`
  return kind === undefined
    ? { ...place, isMatched: true }
    : { ...place, isMatched: false, mismatch }
}

/** A warning for each path that no piece of the input matched. */
export function describeUnmatched(sightings: readonly Sighting[]): string[] {
  const byPath = new Map<string, Sighting>()
  for (const sighting of sightings) {
    const key = `${sighting.step} ${sighting.path}`
    const known = byPath.get(key)
    if (known === undefined || weightOf(sighting) > weightOf(known)) byPath.set(key, sighting)
  }
  return [...byPath.values()]
    .filter(({ isMatched }) => !isMatched)
    .map(({ step, path, mismatch, suggestion }) => {
      const hint = suggestion === undefined ? '' : `; did you mean "${suggestion}"?`
      const problem =
        mismatch === undefined
          ? `matched nothing in any record${hint}`
          : `${mismatch}, so no value can match; a cast step converts it`
      return `${step}: the path "${path}" ${problem}`
    })
}

/** A warning for each path that is sorted as text, though it spells numbers or times. */
export function describeTextOrders(sightings: readonly Sighting[]): string[] {
  const watches = new Map<string, TextOrderWatch>()
  for (const { step, path, sortedTexts = [] } of sightings) {
    const subject = `${step}: the path "${path}"`
    if (!watches.has(subject)) watches.set(subject, new TextOrderWatch())
    for (const text of sortedTexts) watches.get(subject)!.see(text)
  }
  return [...watches].flatMap(([subject, { doubt }]) =>
    doubt === undefined ? [] : [`${subject} ${doubt}`],
  )
}

/** Of what several pieces saw of one path, the most telling counts. */
function weightOf({ isMatched, mismatch, suggestion }: Sighting): number {
  return isMatched ? 3 : mismatch !== undefined ? 2 : suggestion !== undefined ? 1 : 0
}

function matches({ link, wrongKinds }: Watched, query: Query, record: unknown): boolean {
  const wanted = link.compares?.get(query) ?? []
  return query.values(record).some((value) => {
    const kind = kindOf(value)
    if (wanted.length === 0 || (kind !== undefined && wanted.includes(kind))) return true
    wrongKinds.set(query, kind ?? wrongKinds.get(query))
    return false
  })
}

function openLookout(watched: Watched): Stage {
  let undecided = [...watched.orders]
  const stage: Stage = {
    push(record) {
      watched.records++
      if (watched.unmatched.length > 0) {
        watched.unmatched = watched.unmatched.filter((query) => !matches(watched, query, record))
        if (watched.records <= RECORDS_SURVEYED) survey(record, watched.present)
      }
      if (undecided.length > 0)
        undecided = undecided.filter(([query, order]) => order.see(query.read(record)))
      // Once all is known, which is usually at the first record, it gets out of the way.
      if (watched.unmatched.length === 0 && undecided.length === 0) stage.push = (next) => next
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
