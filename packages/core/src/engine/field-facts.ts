import { hasFields, type Fields } from '../kind/kinds.js'
import { leavesOf, spellLeaf } from '../path/leaves.js'
import type { Query } from '../path/query.js'
import type { Selection } from '../path/selector.js'
import { fieldNames, recordOf } from '../record/fields.js'

/** The names of a table's columns, in order, or `undefined` if they are not known. */
export type Columns = readonly string[] | undefined

/** What a link does with fields. Whatever it leaves unsaid gets the safe answer. */
export interface FieldFacts {
  /** The paths that it reads, and expects to find. `$` stands for anything. */
  readonly reads: readonly Query[]
  /** For some of those, the kinds of value that it compares them with. No other kind can match. */
  readonly compares?: ReadonlyMap<Query, readonly string[]>
  /** The paths that it writes. What is there already may matter to it. */
  readonly writes?: readonly Query[]
  /** More paths that it depends on, which its input need not have. */
  readonly mayRead?: readonly Query[]
  /**
   * If it gives a row for each item of a list, and never looks into the items: the list's path, and
   * the item's in a row. Both are among those that it writes, and the first among those that it reads.
   */
  readonly opens?: { readonly list: Query; readonly item: Query }
  /**
   * The paths that it reads in each row, if it takes rows both singly and in lists. Its `reads` are
   * then `$`. These tell a file's reader which columns are keys.
   */
  readonly readsOfRows?: readonly Query[]
  /** Whether its rows are lists of its records, as they are. */
  readonly listsRecords?: boolean
  /** Whether its output carries fields of the input that it did not read. */
  readonly passesRecord?: boolean
  /** Those of its paths that are top-level fields which it only moves or drops, whatever they hold. */
  readonly moves?: readonly Query[]
  /**
   * For a field of the input that holds a single value: the fields of a row that hold that value,
   * unchanged. A field that it leaves alone gives itself, and one that it writes gives none.
   */
  readonly keptAs?: (field: string) => readonly string[]
  /** The columns of its rows, given those of its input. If it makes fields of its own, more may come. */
  readonly columns?: (input: Columns) => Columns
  /** Whether its records bring columns that `columns` cannot list, though it keeps all that it does list. */
  readonly addsColumns?: boolean
  /** Whether some of its rows may lack a field that it keeps unchanged in the others. */
  readonly dropsFields?: boolean
}

/** The facts of a link that writes these paths, and leaves all other fields alone. */
export function passing(reads: readonly Query[], writes: readonly Query[] = []): FieldFacts {
  return {
    reads,
    writes,
    passesRecord: true,
    keptAs: (field) => (writes.some((query) => touches(query, field)) ? [] : [field]),
    columns: (input) => withColumns(input, writes),
  }
}

/** The facts of a link that changes values where they are, and so adds no field. */
export function changing(paths: readonly Query[]): FieldFacts {
  const isWhole = paths.some(({ segments }) => segments.length === 0)
  return { ...passing(paths, paths), columns: (input) => (isWhole ? undefined : input) }
}

/** The facts of a link that builds rows with these fields, of which the first are selected. */
export function building(
  reads: readonly Query[],
  names: readonly string[],
  selections: readonly Selection[],
): FieldFacts {
  return {
    reads,
    keptAs: (field) => names.filter((_, at) => selections[at]?.query.fieldName === field),
    columns: () => names,
  }
}

/**
 * The facts of a link that moves or drops fields by their names alone. They come from trying its
 * own function on a record of placeholders, so they cannot disagree with it.
 */
export function rearranging(
  rearrange: (record: unknown) => unknown,
): Pick<FieldFacts, 'keptAs' | 'columns'> {
  const placeholder = Symbol()
  function rowFor(names: readonly string[]): Fields | undefined {
    try {
      const row = rearrange(recordOf(names.map((name) => [name, placeholder])))
      return hasFields(row) ? row : undefined
    } catch {
      return undefined // It rejects every such record.
    }
  }
  return {
    keptAs(field) {
      const row = rowFor([field]) ?? {}
      return fieldNames(row).filter((name) => row[name] === placeholder)
    },
    columns(input) {
      const row = input && rowFor(input)
      const leaves = row && leavesOf(row, ([name, ...rest]) => spellLeaf(rest, '.', String(name)))
      return leaves?.map(([name]) => name)
    },
  }
}

/** The columns, with one more for each path that lies in none of them. */
export function withColumns(input: Columns, paths: readonly Query[]): Columns {
  if (input === undefined) return undefined
  const added = paths.filter((query) => query.isDefinite && !input.includes(query.leadingNames[0]!))
  return [...new Set([...input, ...added.map(columnOf)])]
}

export function columnOf(query: Query): string {
  return query.fieldName ?? query.text
}

/**
 * Whether a path may lead to a field or into it. The path `a` also counts for a flat field `a.b`,
 * since once `a` is written, the path `a.b` may lead inside it.
 */
export function touches(query: Query, field: string): boolean {
  const [name] = query.leadingNames
  if (name === undefined || name === field || query.flatName === field) return true
  return query.name !== undefined && (field.startsWith(`${name}.`) || field.startsWith(`${name}[`))
}

/** Whether a path is just the name of a top-level field. */
export function isName({ name }: Query): boolean {
  return name !== undefined
}

/** What becomes of a field that passes through several links. */
export function keptThrough(links: readonly FieldFacts[], field: string): readonly string[] {
  let names: readonly string[] = [field]
  for (const { keptAs } of links) names = keptAs === undefined ? [] : names.flatMap(keptAs)
  return names
}

export function columnsThrough(links: readonly FieldFacts[], input: Columns): Columns {
  return links.reduce((known, { columns }) => columns?.(known), input)
}

/** The links that may see fields of the input: up to the first that builds new rows. */
export function linksSeeingInput<Each extends FieldFacts>(links: readonly Each[]): readonly Each[] {
  const last = links.findIndex(({ passesRecord }) => passesRecord !== true)
  return last < 0 ? links : links.slice(0, last + 1)
}

export function pathsUsed({ reads, writes = [], mayRead = [] }: FieldFacts): Query[] {
  return [...reads, ...writes, ...mayRead]
}
