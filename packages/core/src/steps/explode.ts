import { columnOf, passing, withColumns, type FieldFacts } from '../engine/field-facts.js'
import { createStep, eachRecordToMany, FEW_ROWS, type Behavior, type Step } from '../engine/step.js'
import { isList, isMissing } from '../kind/kinds.js'
import { readFlag, readOptions } from '../option/check.js'
import { checkApart } from '../path/check-apart.js'
import type { CheckPath } from '../path/check-types.js'
import { lazyReader } from '../path/compile-reader.js'
import { Draft } from '../path/draft.js'
import type { Query } from '../path/query.js'
import { orPath, readDefinitePath } from '../path/selector.js'
import type { Get } from '../path/types.js'
import type { Change, Gone, Write } from '../path/write-types.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'
import type { Edit } from '../shape/template.js'

type ItemOf<Value> = Value extends readonly (infer Item)[]
  ? Item
  : Value extends null | undefined
    ? never
    : Value

type OrAbsent<Value, KeepEmpty> = true extends KeepEmpty ? Value | undefined : Value

/** A record for one item of the list at `P`. */
export type Exploded<T, P, As = never, Index = never, KeepEmpty = false> = Write<
  Write<T, [As] extends [never] ? never : Change<T, P, Gone>>,
  | Change<T, [As] extends [never] ? P : As, OrAbsent<ItemOf<Get<T, P>>, KeepEmpty>>
  | Change<T, Index, OrAbsent<number, KeepEmpty>>
>

interface Targets {
  readonly as?: Query
  readonly index?: Query
  readonly keepEmpty?: boolean
}

/**
 * One record for each item of a list, with the item in the list's place or at `as`, and its
 * position at `index`. A lone value is a list of one. A missing, `null` or empty list gives no
 * record, or with `keepEmpty` one without the item. Emits as the consumer asks, and keeps nothing.
 *
 * @example
 * explode({ path: 'lines', as: 'line' })
 */
export function explode<
  T,
  const P extends string,
  const As extends string = never,
  const Index extends string = never,
  const KeepEmpty extends boolean = false,
>(
  options:
    | (P & CheckPath<T, P>)
    | {
        readonly path: P & CheckPath<T, P>
        readonly as?: As
        readonly index?: Index
        readonly keepEmpty?: KeepEmpty
      },
): Step<T, Exploded<T, P, As, Index, KeepEmpty>> {
  return createStep('explode', options, () => {
    const given = readOptions(orPath(options), ['path', 'as', 'index', 'keepEmpty'])
    const source = readDefinitePath('path', given.path)
    const as = given.as === undefined ? undefined : readDefinitePath('as', given.as)
    const index = given.index === undefined ? undefined : readDefinitePath('index', given.index)
    if (index !== undefined) checkApart([as ?? source, index])
    return openLists(source, { as, index, keepEmpty: readFlag('keepEmpty', given.keepEmpty) })
  })
}

/** Makes the row for an item and its position. */
export function itemRow(source: Query, { as, index }: Targets = {}): Edit {
  return (record, [item, position]) => {
    const draft = new Draft(record)
    if (as === undefined) draft.set(source.locate(record), item)
    else {
      draft.removeFor(source.locate(record), as.locate(record))
      draft.add(as.locate(record), item)
    }
    if (index !== undefined) draft.add(index.locate(record), position)
    return draft.finish()
  }
}

/** The behavior of {@link explode}. */
export function openLists(source: Query, targets: Targets = {}): Behavior {
  const { as, index, keepEmpty } = targets
  const read = lazyReader(source)
  const rowFor = itemRow(source, targets)
  const writes = [as ?? [], index ?? []].flat()
  const rebuilder = new Rebuilder(reachOf([source, ...writes]), rowFor)
  const facts: FieldFacts = {
    ...passing([source], [source, ...writes]),
    opens: { list: source, item: as ?? source },
    columns(input) {
      const renamed = input?.map((name) => (as && name === source.fieldName ? columnOf(as) : name))
      return withColumns(renamed, writes)
    },
  }
  return eachRecordToMany(facts, (record) => {
    const value = read(record)
    const items = isList(value) ? value : isMissing(value) ? [] : [value]
    if (items.length > 0)
      return rowsOf(record, items, rebuilder.compiledFor(record, ANY_ITEM) ?? rowFor)
    if (!keepEmpty) return []
    const draft = new Draft(record)
    draft.remove(source.locate(record))
    return [draft.finish()]
  })
}

/** An item and its position. What they are makes no difference to the rest of a row. */
const ANY_ITEM = [0, 0]

function rowsOf(record: unknown, items: readonly unknown[], rowFor: Edit): Iterable<unknown> {
  // A target that is taken is taken for every item, so making the first row settles the reject.
  if (items.length > FEW_ROWS) return lazyRows(rowFor(record, [items[0], 0]), record, items, rowFor)
  const rows = new Array<unknown>(items.length)
  const values: unknown[] = [undefined, 0]
  for (let position = 0; position < rows.length; position++) {
    values[0] = items[position]
    values[1] = position
    rows[position] = rowFor(record, values)
  }
  return rows
}

function* lazyRows(
  first: unknown,
  record: unknown,
  items: readonly unknown[],
  rowFor: Edit,
): Generator<unknown> {
  yield first
  for (let position = 1; position < items.length; position++) {
    yield rowFor(record, [items[position], position])
  }
}
