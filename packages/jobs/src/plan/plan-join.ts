import type { Link } from '@keyfold/core/internal'
import type { PlannedInput, ReadSettings } from '@keyfold/formats/internal'
import { numberColumns, tableOf } from '../cells/table.js'
import { FlatJoin } from '../join/flat-join.js'
import { JoinSide } from '../join/join-side.js'
import { JoinedLines } from '../join/joined-lines.js'
import type { Plan } from './plan.js'
import type { Rows } from './plan-output.js'
import type { JobRequest } from './request.js'

/**
 * Whether the steps after a join may get its rows while the left file is being read. One that stops early,
 * as `limit` does, would cut off the join's warnings. And collected rejects list those of the files first.
 */
function takesRowsEarly(later: readonly Link[], keepsGoing: boolean): boolean {
  const holding = later.find(({ isStateless }) => isStateless !== true)
  const readsAll = holding === undefined || holding.emits === 'at the end'
  return later.length === 0 || (readsAll && !keepsGoing)
}

/** The rows of a join, and its inputs in the order in which it reads them. */
export function planJoin(
  planned: readonly PlannedInput[],
  { join, output }: JobRequest,
  keyLinks: readonly (readonly Link[])[],
  settings: ReadSettings,
  { links, keepsGoing }: { readonly links: readonly Link[]; readonly keepsGoing: boolean },
): Rows & Pick<Plan, 'inputs'> {
  const names = ['left', 'right'] as const
  const [left, right] = names.map((name, at) => {
    const { split } = planned[at]!
    const table = tableOf([split], settings)
    return new JoinSide(name, join![name].paths, keyLinks[at]!, table, split.plan.kind === 'plugin')
  })
  const flat = new FlatJoin(left!, right!)
  const inputs = flat.sides.map(({ name: side }) => {
    const { source, split } = planned[names.indexOf(side)]!
    return { source, split: { ...split, side } }
  })
  const spelt = {
    forKeys: numberColumns(flat.sides.flatMap(({ keySources }) => keySources)),
    forOutput: numberColumns(flat.sides.flatMap(({ table }) => [...table.sources.values()])),
  }
  // Later records of a file that is no fixed table may bring new names.
  const mayStream = left!.table.isFixed && takesRowsEarly(links, keepsGoing)
  const isRead = links.length > 0
  // An empty cell stands for a missing field only in CSV, and a reject has to show all its values.
  const mayCopy =
    (join!.kind === 'inner' || /^[ct]sv$/.test(output?.options.format ?? '')) &&
    !(isRead && keepsGoing)
  const splits = planned.map(({ split }) => split)
  const lines = mayCopy ? JoinedLines.of(left!, right!, splits) : undefined
  const areKept = !mayStream || links.some(({ isStateless }) => isStateless !== true)
  return {
    inputs,
    table: flat.table,
    links: flat.links(join!.kind, { mayStream, isRead, lines }),
    spelt,
    lines: lines && { split: lines.split, reading: (read) => lines.reading(read, areKept) },
  }
}
