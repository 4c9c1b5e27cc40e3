import type { Reduction } from '../aggregators/aggregator.js'
import { compile, numbered, WIDEST_GENERATED } from '../codegen/compile.js'
import { whenWarm } from '../codegen/when-warm.js'
import { NOTHING } from '../engine/stage.js'
import { keyName } from '../key/key-name.js'
import type { Selection } from '../path/selector.js'
import type { Cells } from './cells.js'
import { findRow, TABLE } from './fold.js'
import type { PivotColumns } from './columns.js'
import type { GroupTable } from './group-table.js'
import type { Grouping, KeyedValues } from './grouping.js'

/** Adds a record to a pivot's table. */
export type CellFold = (table: GroupTable, columns: PivotColumns, record: unknown) => unknown

/** How the template reaches into a pivot. V8 inlines each of these. */
const PIVOT = {
  cellsOf: (table: GroupTable, row: number) => table.columns[0]![row] as Cells,
  knownName: (columns: PivotColumns, key: unknown) => columns.knownName(key),
}

function addChecked(table: GroupTable, columns: PivotColumns, keyed: KeyedValues): unknown {
  columns.check(keyed)
  table.check(keyed)
  table.add(keyed)
  columns.admit(keyed)
  return NOTHING
}

/**
 * The hot loop of a pivot. A record whose row and column are there already needs none of the checks
 * of a new column, and nothing is allocated for it.
 */
export function compileCellFold(grouping: Grouping, column: Selection, cell: Reduction): CellFold {
  const plain: CellFold = (table, columns, record) =>
    addChecked(table, columns, grouping.read(record))
  const { selections } = grouping.keys
  if (selections.length > WIDEST_GENERATED) return plain
  const parts = selections.map((_, index) => `part${index}`)
  const source = `(table, columns, record) => {
    ${parts.map((part, index) => `const ${part} = key${index}(record) ?? null`).join('\n')}
    const key = readColumn(record) ?? null
    const known = knownName(columns, key)
    const name = known ?? keyName(key, path)
    const value = accept(select(record))
    ${findRow(parts)}
    if (known !== undefined && value !== NOTHING) {
      const cells = cellsOf(table, row ?? open(table, [${parts.join()}]))
      const state = cells.get(name)
      if (state === undefined && !cells.has(name)) {
        cells.set(name, reducer.add(reducer.create(), value))
        return NOTHING
      }
      if (reducer.clash === undefined) {
        const next = reducer.add(state, value)
        if (!Object.is(next, state)) cells.set(name, next)
        return NOTHING
      }
    }
    return addChecked(table, columns, { key: [${parts.join()}], values: [{ key, name, value }] })
  }`
  const { select, accept, reducer } = cell
  const scope = {
    ...TABLE,
    ...PIVOT,
    ...numbered(
      'key',
      selections.map(({ read }) => read),
    ),
    ...{ NOTHING, addChecked, keyName, select, accept, reducer },
    ...{ readColumn: column.read, path: column.path },
  }
  return whenWarm(plain, () => compile<CellFold>(source, scope))
}
