import { canCarry, pathsUsed, touches, WIDEST_GENERATED, type Link } from '@keyfold/core/internal'
import { planCopy, type ReadSettings, type Split, type TablePlan } from '@keyfold/formats/internal'
import type { Table } from '../cells/table.js'
import { divide } from './division.js'

interface CopyingContext {
  readonly links: readonly Link[]
  readonly splits: readonly Split[]
  readonly keepsGoing: boolean
}

/** The two halves of copying, for the reader and for the writer. */
export interface Copying {
  readonly reading: ReadSettings['copying']
  readonly writing: TablePlan['copying']
}

/** The writer scans each line again. That pays only if it can copy at least this share of the columns. */
const LEAST_COPIED = 1 / 3

/**
 * The fast path from CSV to CSV or JSON. Each row's line travels beside a record of the few columns
 * that steps look at, and the writer copies from the line every cell that no step has written.
 */
export function planCopying(
  input: Table,
  output: Table,
  given: CopyingContext,
): Copying | undefined {
  const { links, splits, keepsGoing } = given
  const dialects = splits.flatMap(({ plan }) => (plan.kind === 'text' && plan.dialect) || [])
  const { columns = [] } = input
  const isPossible =
    dialects.length === splits.length &&
    (output.isFixed || (output.columns ?? columns).length < WIDEST_GENERATED) &&
    links.every((link) => canCarry(link) && link.dropsFields !== true) &&
    (!keepsGoing || rejectsAtOnce(links))
  if (!isPossible) return undefined

  const uses = new Map(columns.map((column) => [column, useOf(column, given)]))
  const names = output.isFixed ? output.columns! : [...output.sources.keys()]
  const copied = new Map(names.map((name) => [name, output.sources.get(name)!.column]))
  const saved = [...copied.values()].filter((column) => uses.get(column) !== 'read')
  if (saved.length === 0 || copied.size < LEAST_COPIED * columns.length) return undefined

  const writing = planCopy(dialects, copied, output.isFixed)
  const keepsState = links.some(({ isStateless }) => isStateless !== true)
  const isOnlySorting = links.length === 1 && links[0]!.divides?.isKeyed === false
  const reading = {
    read: columns.filter((column) => uses.get(column) === 'read'),
    standIns: columns.filter((column) => !output.isFixed || uses.get(column) === 'moved'),
    isDetached: keepsState && !isOnlySorting,
  }
  return writing && { reading, writing }
}

/** What the steps do with a column of the input, under whichever names it has on its way. */
function useOf(
  column: string,
  { links, keepsGoing }: CopyingContext,
): 'read' | 'moved' | undefined {
  let names: readonly string[] = [column]
  let use: 'moved' | undefined
  for (const link of links) {
    // A reject gets its values back by their names in the input, so only the last link may move any.
    const moves = !keepsGoing || link === links.at(-1) ? (link.moves ?? []) : []
    const keptAs = (name: string): readonly string[] => link.keptAs?.(name) ?? []
    for (const name of names) {
      const paths = pathsUsed(link).filter((path) => touches(path, name))
      if (paths.some((path) => !moves.includes(path))) return 'read'
      if (paths.length > 0) use = 'moved'
      // It goes somewhere else in the row, as into the items of a group.
      else if (link.passesRecord === true && keptAs(name).length === 0) return 'read'
    }
    names = names.flatMap(keptAs)
  }
  return use
}

/** A reject is reported with all its fields, which can be read again only during its batch. */
function rejectsAtOnce(links: readonly Link[]): boolean {
  const { before, rejectsLate } = divide(links)
  return links.length <= before.length + 1 && !rejectsLate
}
