import type { Reduction } from '../aggregators/aggregator.js'
import { compile, numbered, WIDEST_GENERATED } from '../codegen/compile.js'
import { NOTHING } from '../engine/stage.js'
import type { Key } from '../key/key-index.js'
import type { GroupTable } from './group-table.js'
import type { Grouping } from './grouping.js'

interface HasTable {
  readonly table: GroupTable
}

/** Adds a record to the table of `this`. It has the form of a stage's `push`, so that it can be one. */
export type Fold = (this: HasTable, record: unknown) => unknown

/** How the template reaches into a table. V8 inlines each of these. */
export const TABLE = {
  tableOf: (stage: HasTable): GroupTable => stage.table,
  rootOf: (table: GroupTable): unknown => table.index.few.root,
  keysOf: (table: GroupTable): Key[] => table.index.keys,
  numbersOf: (table: GroupTable): Float64Array => table.numbers,
  columnsOf: (table: GroupTable): unknown[][] => table.columns,
  open: (table: GroupTable, key: Key): number => table.open(key),
  addValue: (table: GroupTable, row: number, column: number, value: unknown): void =>
    table.addValue(row, column, value),
}

const compiled = /* @__PURE__ */ new WeakMap<Grouping, Fold>()

/** A grouping's fold, which all its runs share. */
export function foldOf(grouping: Grouping): Fold {
  if (!compiled.has(grouping)) compiled.set(grouping, compileFold(grouping))
  return compiled.get(grouping)!
}

/**
 * The hot loop of every grouping, unrolled. Each key and accumulator gets a call site of its own,
 * which V8 inlines, and nothing is allocated for a record whose group exists.
 */
function compileFold(grouping: Grouping): Fold {
  const plain: Fold = function (record) {
    const { table } = this
    const keyed = grouping.read(record)
    table.check(keyed)
    table.add(keyed)
    return NOTHING
  }
  const { keys, reductions, canClash } = grouping
  if (canClash || keys.names.length + reductions.length > WIDEST_GENERATED) return plain
  const parts = keys.names.map((_, index) => `part${index}`)
  const source = `function (record) {
    const table = tableOf(this)
    ${parts.map((part, index) => `const ${part} = key${index}(record) ?? null`).join('\n')}
    ${reductions.map(readValue).join('\n')}
    ${findRow(parts)}
    if (row === undefined) row = open(table, [${parts.join()}])
    ${reductions.map((_, index) => addValue(grouping, index)).join('\n')}
    return NOTHING
  }`
  const scope = {
    NOTHING,
    ...TABLE,
    ...numbered(
      'pack',
      reductions.map(({ reducer }) => reducer.packing),
    ),
    ...numbered(
      'key',
      keys.selections.map(({ read }) => read),
    ),
    ...numbered(
      'select',
      reductions.map(({ select }) => select),
    ),
    ...numbered(
      'accept',
      reductions.map(({ accept }) => accept),
    ),
    ...numbered(
      'reducer',
      reductions.map(({ reducer }) => reducer),
    ),
  }
  return compile<Fold>(source, scope) ?? plain
}

function readValue({ takesNumbers }: Reduction, index: number): string {
  const value = `value${index}`
  const needsAccept = takesNumbers
    ? `typeof ${value} !== 'number' || ${value} !== ${value}`
    : 'true'
  return `let ${value} = select${index}(record)
    if (${needsAccept}) ${value} = accept${index}(${value})`
}

/**
 * Sets `row` for the key whose parts are in these variables, if that is quickly found. A level may
 * hold a row in place of the next level; its remaining parts are then compared.
 */
export function findRow(parts: readonly string[]): string {
  const deeper = parts.slice(1).map(
    (part, index) => `if (typeof row === 'object') row = row.get(${part})
    else if (row !== undefined && keysOf(table)[row][${index + 1}] !== ${part}) row = undefined`,
  )
  return `let row = rootOf(table).get(${parts[0] ?? 'undefined'})
    ${deeper.join('\n')}`
}

function addValue({ reductions, offsets, width }: Grouping, index: number): string {
  const value = `value${index}`
  if (reductions[index]!.reducer.packing !== undefined) {
    return `if (typeof ${value} === 'number') pack${index}.add(numbersOf(table), row * ${width} + ${offsets[index]}, ${value})
      else addValue(table, row, ${index}, ${value})`
  }
  return `if (${value} !== NOTHING) {
      const states = columnsOf(table)[${index}]
      states[row] = reducer${index}.add(states[row], ${value})
    }`
}
