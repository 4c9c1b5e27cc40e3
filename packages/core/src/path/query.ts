import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { MAX_DEPTH } from '../record/depth.js'
import { isList, isObject } from '../kind/kinds.js'
import { child, children, hasChild, valueAt } from './child.js'
import { formatPath } from './format-path.js'
import { parsePath } from './parse-path.js'
import { isDefinite, type Location, type Path, type Segment } from './segment.js'
import { walk } from './walk.js'

/** A checked path, and the ways to apply it to a value. */
export class Query {
  readonly segments: readonly Segment[]
  /** Whether it names at most one place: it has no wildcard and no descent. */
  readonly isDefinite: boolean
  /** The one field that stands in when the nested path finds nothing, as in a flat CSV row. */
  readonly flatName: string | undefined
  /** Whether its values serve as keys. Whoever reads files may then warn of two spellings of one. */
  isKey = false
  /** Whether its step expects that no record may have it. */
  mayBeAbsent = false
  /** The function that reads it, such as an expression. That may bring watchers of its own. */
  readBy: object | undefined
  private readonly source: Path

  constructor(path: Path) {
    this.source = path
    this.segments = isList(path) ? checkSegments(path) : parsePath(path)
    if (this.segments.length > MAX_DEPTH) {
      throw new KeyfoldError('bad-path', 'a path can have at most 1,000 segments')
    }
    this.isDefinite = isDefinite(this.segments)
    const hasFlatForm = typeof path === 'string' && this.isDefinite && this.segments.length > 1
    this.flatName = hasFlatForm ? path.replace(/^\$\./, '') : undefined
  }

  get text(): string {
    return typeof this.source === 'string' ? this.source : formatPath(this.segments)
  }

  /** The field's name, if the path is just one. */
  get name(): string | undefined {
    const [first] = this.segments
    return this.segments.length === 1 && typeof first === 'string' ? first : undefined
  }

  /** The top-level field that it stands for in a flat record, if any. */
  get fieldName(): string | undefined {
    return this.name ?? this.flatName
  }

  /** The names that it starts with, up to its first index, wildcard or descent. */
  get leadingNames(): string[] {
    const end = this.segments.findIndex((segment) => typeof segment !== 'string')
    return this.segments.slice(0, end < 0 ? undefined : end) as string[]
  }

  /** The value there; for a wildcard or descent, the list of matches. */
  read(root: unknown): unknown {
    if (!this.isDefinite) return this.values(root)
    const value = valueAt(root, this.segments)
    return value === undefined && this.flatName !== undefined ? child(root, this.flatName) : value
  }

  /** Where a definite path points in this value, whether or not something is there. */
  locate(root: unknown): Location {
    const { flatName, segments } = this
    const isFlat =
      flatName !== undefined && hasChild(root, flatName) && valueAt(root, segments) === undefined
    return isFlat ? [flatName] : segments
  }

  /** The value of each match. */
  values(root: unknown): unknown[] {
    const values: unknown[] = []
    this.forEach(root, (value) => void values.push(value))
    return values
  }

  /** Visits each match in document order. `location` is reused between calls. */
  forEach(root: unknown, visit: (value: unknown, location: Location) => void): void {
    const segments = this.isDefinite ? (this.locate(root) as Segment[]) : this.segments
    const location: unknown[] = []
    const enter = (key: unknown, value: unknown, next: number): void => {
      location.push(key)
      match(value, next)
      location.pop()
    }
    const match = (value: unknown, at: number): void => {
      const segment = segments[at]
      if (segment === undefined) visit(value, location)
      else if (typeof segment !== 'object') {
        const key =
          typeof segment === 'number' && segment < 0 && isList(value)
            ? segment + value.length
            : segment
        if (hasChild(value, segment)) enter(key, child(value, segment), at + 1)
      } else if (segment.kind === 'wildcard') {
        for (const [key, inner] of children(value)) enter(key, inner, at + 1)
      } else {
        // `$..length` asks for fields of that name, not for the size of every list on the way.
        const skipsLists = typeof segments[at + 1] === 'string'
        walk(value, location, (inner) => {
          if (!(skipsLists && isList(inner))) match(inner, at + 1)
          return true
        })
      }
    }
    match(root, 0)
  }
}

function checkSegments(segments: readonly Segment[]): readonly Segment[] {
  for (const segment of segments) {
    const isValid = isObject(segment)
      ? ['wildcard', 'descent'].includes(segment.kind)
      : typeof segment === 'string' || Number.isSafeInteger(segment)
    if (!isValid) {
      const reason = `a path's segments are names and whole numbers, got ${describe(segment)}`
      throw new KeyfoldError('bad-path', reason)
    }
  }
  return segments
}

const MOST_REMEMBERED = 1000
const remembered = /* @__PURE__ */ new Map<string, Query>()

/** The query for a path. Recent texts are remembered, so `get` in a loop parses once. */
export function queryOf(path: Path): Query {
  if (typeof path !== 'string') return new Query(path)
  let query = remembered.get(path)
  if (query === undefined) {
    if (remembered.size >= MOST_REMEMBERED) remembered.clear()
    remembered.set(path, (query = new Query(path)))
  }
  return query
}
