import { KeyfoldError } from '../error/keyfold-error.js'
import { words } from '../error/wording.js'
import { badOption, expected } from '../option/check.js'
import { compileReader } from './compile-reader.js'
import { refusingPromises } from './never-await.js'
import { Query } from './query.js'

/** A selector, ready to run. */
export interface Selection {
  readonly read: (record: unknown) => unknown
  /** The path that it stands for. A function counts as `$`. */
  readonly query: Query
  /** The paths that it reads. */
  readonly reads: readonly Query[]
  /** The path, for messages. A function has none. */
  readonly path: string | undefined
}

/** A function of the record that says which paths it reads, as an expression does. */
export interface DeclaresReads {
  readonly '~reads': readonly string[]
}

/** The one selector compiler: a path or a function, from the option of this name. */
export function readSelector(option: string, selector: unknown): Selection {
  if (typeof selector === 'function') {
    const selection = selectBy(selector as Selection['read'])
    // An expression makes no promises, and is spared the check.
    if ('~reads' in selector) return selection
    return { ...selection, read: refusingPromises(option, selection.read) }
  }
  if (typeof selector !== 'string') throw expected(option, 'a path or a function', selector)
  return selectionOf(readPath(option, selector))
}

export function selectionOf(query: Query): Selection {
  return { read: compileReader(query), query, reads: [query], path: query.text }
}

/** The selector of the record itself. */
export function selectRecord(): Selection {
  return selectBy((record) => record)
}

/** A function may read anything, unless it says otherwise. */
function selectBy(read: Selection['read'] & Partial<DeclaresReads>): Selection {
  const query = wholeRecord()
  const reads = read['~reads']?.map((path) => new Query(path)) ?? [query]
  for (const each of reads) each.readBy = read
  return { read, query, reads, path: undefined }
}

/** The path `$`. */
export function wholeRecord(): Query {
  return new Query([])
}

export function readPath(option: string, path: unknown): Query {
  if (typeof path !== 'string') throw expected(option, 'a path', path)
  try {
    return new Query(path)
  } catch (error) {
    throw new KeyfoldError(
      'bad-path',
      words`in ${{ name: option }}, ${(error as KeyfoldError).wording}`,
    )
  }
}

/** A path that names one place. */
export function readDefinitePath(option: string, path: unknown): Query {
  const query = readPath(option, path)
  if (!query.isDefinite) {
    throw badOption(option, `must name one place, but ${query.text} has a wildcard or descent`)
  }
  return query
}

/** Lets a bare path stand for `{ path }`. */
export function orPath(options: unknown): unknown {
  return typeof options === 'string' ? { path: options } : options
}

/** A path to something inside the record, which can therefore be removed. */
export function readInnerPath(option: string, path: unknown): Query {
  const query = readPath(option, path)
  if (query.segments.length === 0) throw badOption(option, 'cannot be the whole record')
  return query
}
