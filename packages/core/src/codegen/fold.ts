import type { Reduction } from '../aggregators/aggregator.js'
import { NOTHING } from '../engine/stage.js'
import type { KeyReader } from '../key/by.js'
import type { Key } from '../key/key-index.js'
import { compile, numbered, WIDEST_GENERATED } from './compile.js'

/** All that a grouping needs of one record, read and checked. */
export interface Reading {
  readonly key: Key
  readonly values: readonly unknown[]
}

/** What a fold is made from: a `Grouping`. */
interface Plan {
  readonly keys: KeyReader
  readonly reductions: readonly Reduction[]
  readonly canClash: boolean
  readonly width: number
  readonly offsets: readonly number[]
  read(record: unknown): Reading
}

/** What it adds to: a `GroupTable`, whose other public members the generated code uses too. */
interface Table {
  check(reading: Reading): void
  add(reading: Reading): void
}

/** Adds a record to the table of `this`. It has the form of a stage's `push`, so that it can be one. */
export type Fold = (this: { readonly table: Table }, record: unknown) => unknown

/**
 * The hot loop of every grouping, unrolled. Each key and accumulator gets a call site of its own,
 * which V8 inlines, and nothing is allocated for a record whose group exists.
 */
export function compileFold(grouping: Plan): Fold {
  const plain: Fold = function (record) {
    const { table } = this
    const reading = grouping.read(record)
    table.check(reading)
    table.add(reading)
    return NOTHING
  }
  const { keys, reductions, canClash } = grouping
  if (canClash || keys.names.length + reductions.length > WIDEST_GENERATED) return plain
  const parts = keys.names.map((_, index) => `part${index}`)
  const source = `function (record) {
    const { table } = this
    ${parts.map((part, index) => `const ${part} = key${index}(record) ?? null`).join('\n')}
    ${reductions.map(readValue).join('\n')}
    let row = table.index.root.get(${parts[0] ?? 'undefined'})
    ${parts
      .slice(1)
      .map((_, index) => descend(parts, index + 1))
      .join('\n')}
    if (row === undefined) row = table.open([${parts.join()}])
    ${reductions.map((_, index) => addValue(grouping, index)).join('\n')}
    return NOTHING
  }`
  const scope = {
    NOTHING,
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

/** A level may hold a row in place of the next level; its remaining parts are then compared. */
function descend(parts: readonly string[], depth: number): string {
  return `if (typeof row === 'object') row = row.get(${parts[depth]})
    else if (row !== undefined && table.keys[row][${depth}] !== ${parts[depth]}) row = undefined`
}

function addValue({ reductions, offsets, width }: Plan, index: number): string {
  const value = `value${index}`
  if (reductions[index]!.reducer.packing !== undefined) {
    return `if (typeof ${value} === 'number') pack${index}.add(table.numbers, row * ${width} + ${offsets[index]}, ${value})
      else table.addValue(row, ${index}, ${value})`
  }
  return `if (${value} !== NOTHING) {
      const states = table.columns[${index}]
      states[row] = reducer${index}.add(states[row], ${value})
    }`
}
