import { serialize, type Link } from '@keyfold/core/internal'
import { columnsOf, type ReadSettings, type Split } from '@keyfold/formats/internal'

/** The type of a column of CSV, as the reader has settled it. */
export type CellType = NonNullable<
  Extract<Split['plan'], { kind: 'text' }>['dialect']
>['types'][number]

type DeclaredType = ReadSettings['types'][number][1]

/** Where a column's values come from, unchanged. */
export interface Source {
  /** Its name in the record whose {@link RowText} is the current one. */
  readonly column: string
  readonly type: CellType
  /** Whether its file's numbers are known to have decimal points, so that `1.125` is never 1125. */
  readonly isPointSure: boolean
  /** The type that the user has given the column, if any. */
  readonly declared: DeclaredType | undefined
}

/** The type that a column has in one input of a plugin's format. Only that plugin understands it. */
export interface StoredType {
  readonly format: string
  readonly type: unknown
}

/** What is known of the records at one place in a job, before any has been read. */
export interface Table {
  /** In order. Absent if they are not known. */
  readonly columns: readonly string[] | undefined
  /** The fields that are cells of CSV which no step has written, by name. */
  readonly sources: ReadonlyMap<string, Source>
  /** The fields that no step has written since a plugin read them, each with its type in each input. */
  readonly types: ReadonlyMap<string, readonly StoredType[]>
  /** Whether every record has just these columns, and each is such a cell. */
  readonly isFixed: boolean
}

/** The records of some inputs together. */
export function tableOf(inputs: readonly Split[], settings: ReadSettings): Table {
  const declared = new Map(settings.types)
  const dialects = inputs.map(({ plan }) => (plan.kind === 'text' ? plan.dialect : undefined))
  const sources = new Map<string, Source>()
  for (const dialect of dialects) {
    if (dialect === undefined) continue
    const isPointSure = dialect.decimal === '.' && dialect.delimiter !== ';'
    for (const [index, column] of [...dialect.names, ...dialect.spareNames].entries())
      sources.set(column, {
        column,
        type: dialect.types[index]!,
        isPointSure,
        declared: declared.get(column),
      })
  }
  const columns = [...new Set(inputs.flatMap(({ plan }) => columnsOf(plan) ?? []))]
  const isFixed = dialects.every(
    (dialect) => dialect?.spareNames.length === 0 && isSameList(dialect.names, columns),
  )
  return {
    columns: columns.length > 0 ? columns : undefined,
    sources,
    types: storedTypes(inputs),
    isFixed,
  }
}

function storedTypes(inputs: readonly Split[]): Table['types'] {
  const byColumn = new Map<string, Map<string, StoredType>>()
  for (const { plan } of inputs) {
    const { format, columns = [], types = [] } = plan.kind === 'plugin' ? plan : { format: '' }
    for (const [index, column] of columns.entries()) {
      if (types[index] === undefined) continue
      const stored = { format, type: types[index] }
      // A thousand files with one schema give one type.
      byColumn.set(
        column,
        (byColumn.get(column) ?? new Map<string, StoredType>()).set(serialize(stored), stored),
      )
    }
  }
  return new Map(Array.from(byColumn, ([column, types]) => [column, [...types.values()]]))
}

/** The rows that some links make of a table, by what the links say of themselves. */
export function tableAfter(links: readonly Link[], input: Table): Table {
  return links.reduce((table, link) => {
    const columns = link.columns?.(table.columns)
    const sources = keptBy(link, table.sources)
    const isFixed = table.isFixed && columns?.every((name) => sources.has(name)) === true
    return { columns, sources, types: keptBy(link, table.types), isFixed }
  }, input)
}

/** What is known of some fields, under the names that the link keeps them as. */
function keptBy<Fact>(link: Link, facts: ReadonlyMap<string, Fact>): Map<string, Fact> {
  const kept = new Map<string, Fact>()
  for (const [field, fact] of facts) {
    for (const name of link.keptAs?.(field) ?? []) kept.set(name, fact)
  }
  return kept
}

/** The columns of the input whose numbers these sources hold. Only numbers can lose a spelling. */
export function numberColumns(sources: Iterable<Source | undefined>): string[] {
  return [...sources].flatMap((source) => (source && source.type !== 'text' ? source.column : []))
}

function isSameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, index) => name === b[index])
}
