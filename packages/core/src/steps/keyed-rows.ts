import type { Reduction } from '../aggregators/aggregator.js'
import { compileBuilder } from '../codegen/builder.js'
import type { Behavior } from '../engine/step.js'
import type { KeyReader } from '../key/by.js'
import { badOption, checkDistinct, readFlag } from '../option/check.js'
import { readDuration } from '../option/duration.js'
import { readWindow } from '../window/read-window.js'
import { windowRows } from '../window/window-rows.js'
import { openExpiring } from '../table/expiring-stage.js'
import { Grouping, type Group } from '../table/grouping.js'
import { openSorted } from '../table/sorted-stage.js'
import { TableStage } from '../table/table-stage.js'

/** The options that decide when rows come out. At most one of the first three may be set. */
interface Timing {
  readonly sorted?: unknown
  readonly running?: unknown
  readonly window?: unknown
  readonly expireAfter?: unknown
}

/** What `group` and `aggregate` share: a row for each key, of its parts and the named results. */
export function keyedRows(
  keys: KeyReader,
  fields: readonly (readonly [string, Reduction])[],
  timing: Timing,
): Behavior {
  const mode = readMode(timing)
  const grouping = new Grouping(
    keys,
    fields.map(([, reduction]) => reduction),
  )
  const names = [...keys.names, ...fields.map(([name]) => name)]
  if (mode === 'window') return windowRows(readWindow(timing.window), grouping, names)

  checkDistinct(names)
  const build = compileBuilder(names)
  const toRow = (group: Group): unknown => build(grouping.valuesOf(group))
  const { reads } = grouping
  if (mode === 'running') {
    const { expireAfter } = timing
    const life = expireAfter === undefined ? Infinity : readDuration('expireAfter', expireAfter)
    const rowSoFar = (group: Group): unknown => build(grouping.valuesOf(group, false))
    return { reads, open: (context) => openExpiring(grouping, life, context, rowSoFar) }
  }
  const isTotal = keys.names.length === 0
  if (mode === 'sorted' && !isTotal) return { reads, open: () => openSorted(grouping, toRow) }

  function* present(groups: Iterable<Group>): Generator<unknown> {
    let isEmpty = true
    for (const group of groups) {
      isEmpty = false
      yield toRow(group)
    }
    if (isEmpty && isTotal) yield toRow(grouping.create([], 0))
  }
  return { reads, open: (context) => new TableStage(grouping, present, context) }
}

function readMode(timing: Timing): 'sorted' | 'running' | 'window' | undefined {
  const [mode, other] = (['sorted', 'running', 'window'] as const).filter((name) =>
    name === 'window' ? timing.window !== undefined : readFlag(name, timing[name]),
  )
  if (other !== undefined) throw badOption(other, `cannot be combined with "${mode}"`)
  if (timing.expireAfter !== undefined && mode !== 'running') {
    throw badOption('expireAfter', 'needs "running: true"')
  }
  return mode
}
