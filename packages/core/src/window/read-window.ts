import { compileBuilder } from '../codegen/builder.js'
import type { Behavior } from '../engine/step.js'
import { badOption, checkDistinct, readCount, readOptions } from '../option/check.js'
import { readDuration } from '../option/duration.js'
import { readSelector } from '../path/selector.js'
import type { Grouping } from '../table/grouping.js'
import { openCountWindows } from './count-windows.js'
import { readGrid } from './grid.js'
import { SessionWindows } from './session-windows.js'
import { SizedWindows } from './sized-windows.js'
import { Timeline, type TimeRules, type ToWindowRow } from './timeline.js'

const OPTIONS_OF = {
  size: ['size', 'every', 'timeZone', 'time', 'lateness', 'idle'],
  gap: ['gap', 'time', 'lateness', 'idle'],
  count: ['count', 'idle'],
} as const

/** The behavior of a grouping under a `window` option. `names` are its rows' fields. */
export function readWindow(
  window: unknown,
  grouping: Grouping,
  names: readonly string[],
): Behavior {
  const options = readOptions(window, [...OPTIONS_OF.size, 'gap', 'count'], 'window')
  const kind = (['size', 'gap', 'count'] as const).find((name) => options[name] !== undefined)
  if (kind === undefined) throw badOption('window', 'needs one of "size", "gap" and "count"')
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !(OPTIONS_OF[kind] as readonly string[]).includes(name)) {
      throw badOption(`window.${name}`, `cannot be combined with "${kind}"`)
    }
  }
  const rules = readTimeRules(options)
  const reads = [...grouping.reads, ...(rules.time?.reads ?? [])]
  const allNames = kind === 'count' ? names : [...names, 'windowStart', 'windowEnd']
  checkDistinct(allNames)
  const build = compileBuilder(allNames)

  if (kind === 'count') {
    const count = readCount('window.count', options.count, 1)
    return {
      reads,
      open: (context) => openCountWindows(grouping, count, new Timeline(rules, context), build),
    }
  }
  const toRow: ToWindowRow = (group, { start, end }) => {
    const values = grouping.valuesOf(group)
    values.push(new Date(start), new Date(end))
    return build(values)
  }
  if (kind === 'gap') {
    const gap = readDuration('window.gap', options.gap)
    return {
      reads,
      open: (context) =>
        new SessionWindows(grouping, gap, new Timeline(rules, context), toRow, context),
    }
  }
  const grid = readGrid(options)
  return {
    reads,
    open: (context) =>
      new SizedWindows(grouping, grid, new Timeline(rules, context), toRow, context),
  }
}

function readTimeRules(options: Partial<Record<'time' | 'lateness' | 'idle', unknown>>): TimeRules {
  const { time, lateness = 0, idle } = options
  return {
    time: time === undefined ? undefined : readSelector('window.time', time),
    lateness: lateness === 'forever' ? Infinity : readDuration('window.lateness', lateness, 0),
    idle: idle === undefined ? Infinity : readDuration('window.idle', idle),
  }
}
