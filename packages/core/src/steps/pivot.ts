import { definitionOf, isAggregator, type Aggregator } from '../aggregators/aggregator.js'
import { onlyValue } from '../aggregators/pick.js'
import { compileBuilder } from '../codegen/builder.js'
import { building } from '../engine/field-facts.js'
import { freely } from '../engine/saved-state.js'
import { createStep, type Step } from '../engine/step.js'
import type { Warn } from '../error/warning.js'
import { readBy, readKeySelector } from '../key/by.js'
import type { By, CheckBy, KeyFields } from '../key/by-types.js'
import type { LiveForm } from '../live/forms.js'
import { checkDistinct, readCount, readList, readOptions } from '../option/check.js'
import type { CheckPath, CheckSelector, Selected, Selector } from '../path/check-types.js'
import { readSelector } from '../path/selector.js'
import type { OrElse, Simplify } from '../path/types.js'
import { compileCellFold } from '../table/cell-fold.js'
import { byColumn, type Cells } from '../table/cells.js'
import { PivotColumns } from '../table/columns.js'
import { Grouping, type Group } from '../table/grouping.js'
import { tableFacts, TableStage } from '../table/table-stage.js'

const DEFAULT_MAX_COLUMNS = 10_000

type ColumnKey = string | number | boolean

type Cell<T, Value, Result> = [Result] extends [never] ? OrElse<Selected<T, Value>, null> : Result

type PivotRow<Keys, Listed extends readonly ColumnKey[], Content> = [Listed] extends [never]
  ? Simplify<Keys> & { [column: string]: Content | Keys[keyof Keys] }
  : Simplify<Keys & { [K in `${Listed[number]}`]: Content }>

/**
 * Long to wide: a row for each key, and a field for each value of `column`. `value` is an aggregator,
 * or a selector, and then a second value for a cell is rejected. Every row has every column, with
 * `fill` (default `null`) in the gaps. Emits at the end of input, and keeps every cell.
 *
 * @example
 * pivot({ by: 'city', column: 'month', value: agg.sum('rain'), fill: 0 })
 */
export function pivot<
  T,
  const B extends By<T>,
  const Column extends Selector<T>,
  const Value extends Selector<T> = Selector<T>,
  Result = never,
  Fill = null,
  const Listed extends readonly ColumnKey[] = never,
>(options: {
  readonly by: B & CheckBy<T, B>
  readonly column: Column & CheckSelector<T, Column>
  readonly value: (Value & CheckPath<T, Value>) | Aggregator<T, Result>
  readonly fill?: Fill
  /** The columns, in order. A record for any other is rejected. */
  readonly columns?: Listed
  /** A record that would add a column past this many is rejected. Default 10,000. */
  readonly maxColumns?: number
}): Step<T, PivotRow<KeyFields<T, B>, Listed, Cell<T, Value, Result> | Fill>> {
  return createStep('pivot', options, () => {
    const given = readOptions(options, ['by', 'column', 'value', 'fill', 'columns', 'maxColumns'])
    const { value, fill = null } = given
    const keys = readBy(given.by)
    checkDistinct(keys.names)
    const column = readKeySelector('column', given.column)
    const cell = isAggregator(value)
      ? definitionOf(value)
      : onlyValue(
          readSelector('value', value),
          '; give "value" an aggregator, such as sum, to combine them',
        )
    const grouping = new Grouping(keys, [byColumn(column, cell)])
    const rules = {
      keyNames: keys.names,
      path: column.path,
      listed: given.columns === undefined ? undefined : readList('columns', given.columns),
      most: readCount('maxColumns', given.maxColumns ?? DEFAULT_MAX_COLUMNS, 1),
    }
    const names = [...keys.names, ...new PivotColumns(rules).names]
    checkDistinct(names)
    const fold = compileCellFold(grouping, column, cell)
    const { emits, divides } = tableFacts(grouping)

    function* present(
      groups: Iterable<Group>,
      names: readonly string[],
      warn: Warn,
    ): Generator<unknown> {
      const build = compileBuilder([...keys.names, ...names])
      for (const { key, states } of groups) {
        const cells = states[0] as Cells
        const contents = names.map((name) =>
          cells.has(name) ? cell.reducer.result(cells.get(name), warn) : fill,
        )
        yield build([...key, ...contents])
      }
    }

    return {
      ...building(grouping.reads, names, keys.selections),
      addsColumns: true,
      emits,
      divides: { ...divides, hasSharedRule: true },
      state: { reordersKeys: true, adjustable: { fill: freely, maxColumns: freely } },
      summarizes: isAggregator(value),
      live: {
        does: 'columns',
        keys,
        column,
        cell,
        fill,
        openColumns: () => new PivotColumns(rules),
      } satisfies LiveForm,
      open(context) {
        const columns = new PivotColumns(rules)
        return new TableStage(
          grouping,
          (groups) => present(groups, columns.names, context.warn),
          context,
          columns,
          function (record) {
            return fold(this.table, columns, record)
          },
        )
      },
    }
  })
}
