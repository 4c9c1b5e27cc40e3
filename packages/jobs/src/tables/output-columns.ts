import { fieldNames, isList, readBy, type Link, type Query } from '@keyfold/core/internal'
import type { JobSplit } from '../split/orders.js'

type Columns = readonly string[]

/**
 * The columns that a table comes out with, as far as its steps show that without a row to look at.
 * They are the header of an output that has no rows.
 */
export function outputColumns(links: readonly Link[], input: Columns): Columns | undefined {
  let columns = input.length === 0 ? undefined : input
  for (const link of links) if (link.isContinuation !== true) columns = columnsAfter(link, columns)
  return columns
}

/** These give some of their records, as they are, and perhaps in another order. */
const CHOOSING_ROWS = ['where', 'orderBy', 'top', 'limit', 'tail', 'unique']

export function choosesRows({ name, isOwn }: Link): boolean {
  return CHOOSING_ROWS.includes(name) && isOwn !== true
}

/**
 * The columns that every row is sure to have, and no others, if the plan and the steps fix them. The
 * rows can then be written at once, where otherwise the last might bring a new column.
 */
export function fixedColumns(
  links: readonly Link[],
  inputs: readonly JobSplit[],
): Columns | undefined {
  const headers = inputs.map(({ plan, side }) => {
    const dialect = plan.kind === 'text' && side === undefined ? plan.dialect : undefined
    return dialect?.spareNames.length === 0 ? dialect.names : undefined
  })
  let [columns] = headers
  if (headers.some((names) => JSON.stringify(names) !== JSON.stringify(columns))) return undefined
  for (const link of links) {
    if (!choosesRows(link) && !(columns !== undefined && choosesColumns(link, columns)))
      return undefined
    columns = columnsAfter(link, columns)
  }
  return columns?.length === 0 ? undefined : columns
}

/** Whether the link only picks, drops or renames columns that are there. */
function choosesColumns(
  { name, argument, reads, writes = [], isOwn }: Link,
  columns: Columns,
): boolean {
  if (
    isOwn === true ||
    !reads.every((query) => query.name !== undefined && columns.includes(query.name))
  )
    return false
  if (name === 'rename')
    return writes.every((query) => query.name !== undefined && !columns.includes(query.name))
  return (
    name === 'omit' ||
    (name === 'select' && isList(argument) && new Set(reads.map(columnOf)).size === reads.length)
  )
}

function columnsAfter(link: Link, columns: Columns | undefined): Columns | undefined {
  const { name, argument, reads, writes = [] } = link
  if (link.isOwn === true) return undefined
  if (name === 'select') return isList(argument) ? reads.map(columnOf) : namesIn(argument)
  if (name === 'aggregate') return aggregateColumns(link)
  if (columns === undefined || link.passesRecord !== true) return undefined
  const [read, written] = [reads.map(columnOf), writes.map(columnOf)]
  if (name === 'omit') return columns.filter((column) => !read.includes(column))
  if (name === 'rename') return columns.map((column) => written[read.indexOf(column)] ?? column)
  return [...new Set([...columns, ...written])]
}

function aggregateColumns({ argument }: Link): Columns | undefined {
  const { by = [], fields, window } = argument as Record<string, unknown>
  if (window !== undefined) return undefined
  return [...readBy(by).names, ...namesIn(fields)]
}

function columnOf({ name, text }: Query): string {
  return name ?? text
}

function namesIn(fields: unknown): Columns {
  return fieldNames(fields as object)
}
