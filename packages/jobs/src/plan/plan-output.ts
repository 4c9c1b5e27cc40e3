import { canCarry, pathsUsed, type Link, type Warn } from '@keyfold/core/internal'
import {
  canCopyCells,
  encodingOf,
  type Encoding,
  type ReadSettings,
  type Split,
  type TablePlan,
} from '@keyfold/formats/internal'
import { partitionLinks } from '../cells/partition-links.js'
import { numberColumns, tableAfter, type Table } from '../cells/table.js'
import { planCopying } from './plan-copying.js'
import type { Plan, SplitPlan } from './plan.js'
import type { OutputRequest } from './request.js'

/** The records that the pipeline is given: those of the inputs, or the flat rows of their join. */
export interface Rows {
  readonly table: Table
  /** The links that make them, if any. */
  readonly links: readonly Link[]
  /** For a join: the columns of its files whose spellings it needs, and those that it can pass on. */
  readonly spelt: Record<'forKeys' | 'forOutput', readonly string[]> | undefined
}

interface OutputContext {
  readonly links: readonly Link[]
  /** The links that follow a partition's key. */
  readonly afterKey: readonly Link[]
  readonly splits: readonly Split[]
  readonly keepsGoing: boolean
  readonly warn: Warn
}

interface OutputPlan extends Pick<Plan, 'links' | 'routing' | 'writing'>, Pick<SplitPlan, 'texts'> {
  /** What the reader has to hand over for this output. */
  readonly reading: Pick<ReadSettings, 'spelt' | 'copying' | 'writtenBackAs'>
  /** Set if threads could encode its rows. */
  readonly encoding: Encoding | undefined
}

/** Works out the output's columns, and which text of the input has to travel to it. */
export function planOutput(
  output: OutputRequest | undefined,
  rows: Rows,
  given: OutputContext,
): OutputPlan {
  const { sources } = tableAfter(given.links, rows.table)
  const partition =
    output?.partition &&
    partitionLinks(output.partition.by, given.links.every(canCarry) ? sources : new Map())
  const steps = [...given.links, ...(partition ? [partition.keying, ...given.afterKey] : [])]
  const table = tableAfter(steps, rows.table)
  const { columns = [] } = table
  const layout: TablePlan = {
    columns,
    types: typesIn(table, output?.options.format),
    cells: columns.filter((name) => table.sources.has(name)),
    areFixed: table.isFixed && columns.length > 0,
    ...styleOfReplaced(given.splits[output?.replaces ?? -1], given.warn),
  }
  const mayCopy = output && !partition && !rows.spelt && canCopyCells(output.options, layout)
  const copying = mayCopy ? planCopying(rows.table, table, given) : undefined
  const writing = { ...layout, copying: copying?.writing }
  const encoding = output && !partition ? encodingOf(output.options, writing) : undefined

  const format = output?.options.format
  const keepsSpellings = (format === 'csv' || format === 'tsv') && steps.every(canCarry)
  const keptNames = new Map<string, string[]>()
  for (const [name, { column, type }] of keepsSpellings ? table.sources : []) {
    if (type !== 'text') keptNames.set(column, [...(keptNames.get(column) ?? []), name])
  }
  const spelt = rows.spelt
    ? [...rows.spelt.forKeys, ...(keptNames.size > 0 ? rows.spelt.forOutput : [])]
    : [...keptNames.keys(), ...numberColumns(partition?.sources ?? [])]
  const lastReader =
    copying && table.isFixed ? steps.findLastIndex((link) => pathsUsed(link).length > 0) : undefined
  const areAllKept = columns.length > 0 && columns.every((name) => writing.types!.has(name))
  const writtenBackAs = areAllKept ? format : undefined
  const hasTexts = spelt.length > 0 || (copying ?? rows.spelt) !== undefined
  return {
    links: [...rows.links, ...steps],
    routing: partition?.routing,
    writing,
    encoding,
    reading: {
      spelt: spelt.length > 0 ? spelt : undefined,
      copying: copying?.reading,
      writtenBackAs,
    },
    texts: hasTexts ? { keptNames, decimal: writing.style?.decimal ?? '.', lastReader } : undefined,
  }
}

/** The types that the columns have in inputs of this format. */
function typesIn(table: Table, format: string | undefined): TablePlan['types'] {
  const types = new Map<string, unknown[]>()
  for (const [name, stored] of table.types) {
    const own = stored.filter((each) => each.format === format).map(({ type }) => type)
    if (own.length > 0) types.set(name, own)
  }
  return types
}

/** A table that is replaced by its own output is written as it was. */
function styleOfReplaced(replaced: Split | undefined, warn: Warn): TablePlan {
  const plan = replaced?.plan
  if (plan?.kind !== 'text' || plan.dialect === undefined || plan.format === 'lines') return {}
  const { delimiter, decimal, hasHeader, headerLines, comment, skipFooter } = plan.dialect
  if (headerLines > (hasHeader ? 1 : 0) || comment !== undefined || skipFooter > 0) {
    const text = 'only its table is written back, without the titles, comments or footer around it'
    warn({ code: 'only-table', file: replaced!.name, text })
  }
  const { lineEnd, encoding, skip } = plan
  return {
    style: { delimiter, decimal, lineEnd, hasHeader },
    storage: { encoding, hasByteOrderMark: skip > 0 },
  }
}
