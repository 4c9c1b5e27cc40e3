import { compileReader, holding, passing, readPath, type Link } from '@keyfold/core/internal'
import { outerLink, spellingOf, textsOf } from './row-texts.js'
import type { Source, Table } from './table.js'

/** A finished row, with the key of its file. */
export interface Routed {
  readonly key: readonly unknown[]
  readonly row: unknown
}

interface PartitionLinks {
  /** Reads each row's key. The links after it may drop the key's fields, and must answer at once. */
  readonly keying: Link
  /** Gives each row that comes out of those as a {@link Routed} one. */
  readonly routing: Link
  /** For each part of the key that goes by its spelling: the cell that it is. */
  readonly sources: readonly (Source | undefined)[]
}

/** Keys of CSV are told apart by their spelling, in any format of output, unless they are declared numbers. */
export function partitionLinks(by: readonly string[], cells: Table['sources']): PartitionLinks {
  const queries = by.map((path) => readPath('by', path))
  const readers = queries.map(compileReader)
  const sources = queries
    .map(({ fieldName }) => cells.get(fieldName!))
    .map((source) => (source?.declared === undefined ? source : undefined))
  let key: readonly unknown[] = []
  const opening = holding((carrier) => () => ({
    push(row) {
      key = readers.map(
        (read, at) => spellingOf(textsOf(carrier), sources[at]?.column) ?? read(row) ?? null,
      )
      return row
    },
  }))
  return {
    keying: { name: 'partition', argument: by, ...passing(queries), emits: 'at once', ...opening },
    routing: outerLink('partition', (row): Routed => ({ key, row })),
    sources,
  }
}
