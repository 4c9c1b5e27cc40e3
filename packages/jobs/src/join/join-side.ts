import {
  compileReader,
  describe,
  fieldNames,
  isObject,
  readPath,
  suggest,
  type Context,
  type Fields,
  type Link,
  type Query,
  type Warn,
  type Watch,
} from '@keyfold/core/internal'
import { recordFor } from '@keyfold/formats/internal'
import { tableAfter, type Source, type Table } from '../cells/table.js'
import type { KeyPart, Side } from './key-rule.js'

/** One file of a join, as it is asked for. */
export interface SideRequest {
  readonly paths: readonly string[]
  /** Steps that compute its key, each giving one row for one record. */
  readonly items: readonly unknown[]
}

/** One file of a join, and what is known of its fields so far. */
export class JoinSide {
  readonly table: Table
  readonly keyParts: readonly KeyPart[]
  /** The names of its fields, each with whether it has only held single values. */
  readonly fields = new Map<string, boolean>()
  count = 0
  private readonly queries: readonly Query[]
  private readonly readers: readonly ((record: unknown) => unknown)[]
  private readonly unseen: Set<Query>

  constructor(
    readonly name: Side,
    paths: readonly string[],
    private readonly links: readonly Link[],
    input: Table,
    hasDates: boolean,
  ) {
    this.table = tableAfter(links, input)
    this.queries = paths.map((path) => readPath('on', path))
    this.readers = this.queries.map(compileReader)
    this.unseen = new Set(this.queries)
    this.keyParts = this.queries.map((query) => {
      const inputs = inputsOf(query, links)
      return {
        source: this.table.sources.get(query.fieldName!),
        cells: inputs.flatMap(({ fieldName }) => input.sources.get(fieldName!) ?? []),
        mayBeDate: hasDates || !inputs.includes(query),
      }
    })
    for (const column of this.table.columns ?? []) this.fields.set(column, true)
  }

  /** Whether no step computes its key. */
  get isAsRead(): boolean {
    return this.links.length === 0
  }

  /** For each part of the key: the cell of CSV that it is, if it is one. */
  get keySources(): (Source | undefined)[] {
    return this.keyParts.map(({ source }) => source)
  }

  /** For each part of the key: the field that it is, unless it is nested. */
  get keyNames(): (string | undefined)[] {
    return this.queries.map(
      ({ name, flatName }) => name ?? (this.fields.has(flatName!) ? flatName : undefined),
    )
  }

  /** Gives a function that makes a record of each row of the file, with its key computed. */
  open(context: Context, watchOf: (link: Link) => Watch): (row: unknown) => Fields {
    if (this.isAsRead && this.table.isFixed) {
      return (row) => {
        this.count++
        return row as Fields
      }
    }
    const stages = this.links.map((link) => [link, link.open(context), watchOf(link)] as const)
    return (row) => {
      let record = recordFor(row)
      for (const [link, stage, watch] of stages) {
        if (watch.isOpen) watch.see(record)
        if (!hasOnlyResult(link, record)) record = stage.push(record) as Fields
      }
      this.count++
      if (this.table.isFixed) return record
      for (const name of fieldNames(record)) {
        if (this.fields.get(name) !== false) this.fields.set(name, !isObject(record[name]))
      }
      return record
    }
  }

  keyPart(part: number, record: Fields): unknown {
    const value = this.readers[part]!(record)
    if (value !== undefined && this.unseen.size > 0) this.unseen.delete(this.queries[part]!)
    return value
  }

  warnOfUnseen(warn: Warn): void {
    for (const { text: path } of this.count === 0 ? [] : this.unseen) {
      const hint = suggest(path, [...this.fields.keys()])
      const text = `the path ${describe(path)} matched nothing in the ${this.name} file${hint}`
      warn({ code: 'unmatched-join-path', path, text })
    }
  }
}

/** The paths of the input from which the links compute a path. If none writes it, that is the path itself. */
function inputsOf(query: Query, links: readonly Link[]): Query[] {
  let needed = [query]
  for (const { reads, writes = [] } of links.toReversed()) {
    const isWritten = ({ leadingNames }: Query): boolean =>
      writes.some((each) => each.leadingNames[0] === leadingNames[0])
    needed = needed.flatMap((each) => (isWritten(each) ? reads : [each]))
  }
  return needed
}

/** Whether the record has the field that the link would compute, and nothing to compute it from. */
function hasOnlyResult({ reads, writes = [] }: Link, record: Fields): boolean {
  const isAbsent = (query: Query): boolean => query.isDefinite && query.read(record) === undefined
  return reads.length > 0 && reads.every(isAbsent) && !writes.some(isAbsent)
}
