import { fieldNames, isList, readBy, type Link, type Query } from '@keyfold/core/internal'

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
