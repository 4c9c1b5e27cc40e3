import { forRunning } from '../aggregators/aggregator.js'
import { compileBuilder } from '../codegen/builder.js'
import type { Open } from '../engine/carrier.js'
import type { DivisionFacts } from '../engine/divisible.js'
import { building } from '../engine/field-facts.js'
import type { StateFacts } from '../engine/saved-state.js'
import type { Context } from '../engine/stage.js'
import type { Behavior } from '../engine/step.js'
import type { LiveForm } from '../live/forms.js'
import { badOption, checkDistinct, readFlag } from '../option/check.js'
import { readDuration } from '../option/duration.js'
import { openExpiring } from '../table/expiring-stage.js'
import { Grouping, type Group } from '../table/grouping.js'
import { openSorted } from '../table/sorted-stage.js'
import { tableFacts, TableStage } from '../table/table-stage.js'
import { adjustableIn, readWindow } from '../window/read-window.js'
import { windowRows } from '../window/window-rows.js'

/** The options that decide when rows come out. At most one of the first three may be set. */
interface Timing {
  readonly sorted?: unknown
  readonly running?: unknown
  readonly window?: unknown
  readonly expireAfter?: unknown
}

/** What `group` and `aggregate` share: a row for each key, of its parts and the named results. */
export function keyedRows(
  grouping: Grouping,
  fieldNames: readonly string[],
  timing: Timing,
  own: StateFacts,
  keeps?: DivisionFacts['keeps'],
): Behavior {
  const mode = readMode(timing)
  const { keys } = grouping
  const names = [...keys.names, ...fieldNames]
  const state = { ...own, adjustable: { ...own.adjustable, ...adjustableIn(timing.window) } }
  const refused: LiveForm | undefined = mode && { does: 'refuses', option: mode }
  if (mode === 'window')
    return { ...windowRows(readWindow(timing.window), grouping, names), state, live: refused }

  checkDistinct(names)
  const build = compileBuilder(names)
  const rowsIn =
    ({ warn }: Context) =>
    (group: Group): unknown =>
      build(grouping.valuesOf(group, warn))
  const live: LiveForm = refused ?? { does: 'groups', grouping, build }
  const facts = { ...building(grouping.reads, names, keys.selections), state, live }
  if (mode === 'running') {
    const { expireAfter } = timing
    const life = expireAfter === undefined ? Infinity : readDuration('expireAfter', expireAfter)
    const running = new Grouping(keys, grouping.reductions.map(forRunning))
    const open: Open = (context) =>
      openExpiring(running, life, context, (group) =>
        build(running.valuesOf(group, context.warn, false)),
      )
    return { ...facts, emits: 'at once', givesUpdates: true, open }
  }
  const isTotal = keys.names.length === 0
  if (mode === 'sorted' && !isTotal) {
    const open: Open = (context) => openSorted(grouping, rowsIn(context))
    return { ...facts, emits: 'as groups close', open }
  }

  function* present(groups: Iterable<Group>, context: Context): Generator<unknown> {
    const toRow = rowsIn(context)
    let isEmpty = true
    for (const group of groups) {
      isEmpty = false
      yield toRow(group)
    }
    if (isEmpty && isTotal) yield toRow(grouping.create([], 0))
  }
  const open: Open = (context) =>
    new TableStage(grouping, (groups) => present(groups, context), context)
  return { ...facts, ...tableFacts(grouping, keeps), open }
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
