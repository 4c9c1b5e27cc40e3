import { compileBuilder } from '../codegen/builder.js'
import { building } from '../engine/field-facts.js'
import type { Behavior } from '../engine/step.js'
import { checkDistinct } from '../option/check.js'
import type { Group, Grouping } from '../table/grouping.js'
import { openCountWindows } from './count-windows.js'
import type { Windowing } from './read-window.js'
import { SessionWindows } from './session-windows.js'
import { SizedWindows } from './sized-windows.js'
import { tablePanes } from './table-panes.js'
import { Timeline, type Interval } from './timeline.js'

/** The behavior of a grouping under a `window` option. `names` are its rows' own fields. */
export function windowRows(
  windowing: Windowing,
  grouping: Grouping,
  names: readonly string[],
): Behavior {
  const allNames = [...names, ...windowing.names]
  checkDistinct(allNames)
  const build = compileBuilder(allNames)

  return {
    ...building([...grouping.reads, ...windowing.reads], allNames, grouping.keys.selections),
    emits: 'as groups close',
    time: windowing.time,
    watchers: windowing.watchers,
    open(context) {
      function toRow(group: Group, window: Interval | undefined, isFinal: boolean): unknown {
        const values = grouping.valuesOf(group, context.warn, isFinal)
        if (window !== undefined) values.push(new Date(window.start), new Date(window.end))
        values.push(isFinal)
        return build(values)
      }

      const timeline = new Timeline(windowing.rules, context)
      switch (windowing.kind) {
        case 'size':
          return new SizedWindows(
            tablePanes(grouping, toRow, timeline),
            windowing.grid,
            timeline,
            context,
          )
        case 'gap':
          return new SessionWindows(
            grouping,
            windowing.gap,
            timeline,
            (...args) => [toRow(...args)],
            context,
          )
        case 'count':
          return openCountWindows(grouping, windowing.count, timeline, (group, isFinal) =>
            toRow(group, undefined, isFinal),
          )
      }
    },
  }
}
