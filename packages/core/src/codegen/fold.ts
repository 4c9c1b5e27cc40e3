import type { Reduction } from '../aggregators/aggregator.js'
import { NOTHING } from '../engine/stage.js'
import type { GroupTable } from '../table/group-table.js'
import type { Grouping } from '../table/grouping.js'
import { compile, numbered, WIDEST_GENERATED } from './compile.js'

/** Adds a record to a table, and returns `NOTHING` as a stage does. */
export type Fold = (table: GroupTable, record: unknown) => unknown

/**
 * The hot loop of every grouping, unrolled. Each key and accumulator gets a call site of its own,
 * which V8 inlines, and nothing is allocated for a record whose group exists.
 */
export function compileFold(grouping: Grouping): Fold {
  const plain: Fold = (table, record) => {
    table.add(grouping.read(record))
    return NOTHING
  }
  const { keys, reductions, canClash } = grouping
  if (canClash || keys.names.length + reductions.length > WIDEST_GENERATED) return plain
  const parts = keys.names.map((_, index) => `part${index}`)
  const source = `(table, record) => {
    ${parts.map((part, index) => `const ${part} = key${index}(record) ?? null`).join('\n')}
    ${reductions.map(readValue).join('\n')}
    let group = table.index.root.get(${parts[0] ?? 'undefined'})
    ${parts
      .slice(1)
      .map((_, index) => descend(parts, index + 1))
      .join('\n')}
    if (group === undefined) group = table.open([${parts.join()}])
    const { states } = group
    ${reductions.map(addValue).join('\n')}
    return NOTHING
  }`
  const scope = {
    NOTHING,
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

/** A level may hold a group in place of the next level; its remaining parts are then compared. */
function descend(parts: readonly string[], depth: number): string {
  return `if (group instanceof Map) group = group.get(${parts[depth]})
    else if (group !== undefined && group.key[${depth}] !== ${parts[depth]}) group = undefined`
}

function addValue(_: Reduction, index: number): string {
  return `if (typeof value${index} !== 'symbol' || value${index} !== NOTHING) {
      const state = states[${index}]
      const next = reducer${index}.add(state, value${index})
      if (typeof next !== 'object' || next !== state) states[${index}] = next
    }`
}
