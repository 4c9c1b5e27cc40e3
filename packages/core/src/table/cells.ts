import { loadState, saveState, type Reducer, type Reduction } from '../aggregators/aggregator.js'
import { NOTHING } from '../engine/stage.js'
import { keyName } from '../key/key-name.js'
import type { Selection } from '../path/selector.js'

/** A pivot's row: an accumulator for each column that it has had a record for. */
export type Cells = Map<string, unknown>

/** One record's part in a pivot. */
export interface CellValue {
  readonly key: unknown
  readonly name: string
  readonly value: unknown
}

/** Runs a reduction once for each value of `column`. */
export function byColumn(
  column: Selection,
  { reads, select, accept, reducer }: Reduction,
): Reduction {
  const cells: Reducer<CellValue, Cells> = {
    create: () => new Map(),
    add(row, { name, value }) {
      const state = row.has(name) ? row.get(name) : reducer.create()
      return row.set(name, value === NOTHING ? state : reducer.add(state, value))
    },
    merge(earlier, later) {
      for (const [name, state] of later) {
        earlier.set(name, earlier.has(name) ? reducer.merge(earlier.get(name), state) : state)
      }
      return earlier
    },
    result: (row) => row,
    save: (row) => Array.from(row, ([name, state]) => [name, saveState(reducer, state)]),
    load: (saved) =>
      new Map(
        (saved as [string, unknown][]).map(([name, state]) => [name, loadState(reducer, state)]),
      ),
    clash:
      reducer.clash &&
      ((earlier, later) => {
        for (const [name, state] of later) {
          const clash = earlier.has(name) ? reducer.clash!(earlier.get(name), state) : undefined
          if (clash !== undefined) return clash
        }
        return undefined
      }),
  }
  return {
    reads: [...column.reads, ...reads],
    select(record): CellValue {
      const key = column.read(record) ?? null
      return { key, name: keyName(key, column.path), value: accept(select(record)) }
    },
    accept: (cellValue) => cellValue,
    reducer: cells,
  }
}
