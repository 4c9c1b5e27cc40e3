import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import { createStep, type Behavior, type Step } from '../engine/step.js'
import type { By, CheckBy } from '../key/by-types.js'
import { isObject, type Fields } from '../kind/kinds.js'
import { readOptions } from '../option/check.js'
import type { CheckPath, CheckSelector, Selector } from '../path/check-types.js'
import type { Query } from '../path/query.js'
import { readDefinitePath } from '../path/selector.js'
import { fieldEntries, recordOf } from '../record/fields.js'
import { FIRST_RECORDS } from '../watch/path-watcher.js'
import { itemRow, openLists, type Exploded } from './explode.js'
import { gatherItems, type GroupRow } from './group.js'

/**
 * Turns groups inside out: opens the list at `from` as `explode` does, then groups by a new key.
 * In `by` and `value`, the path `from` means one item. Emits at the end of input, and keeps every
 * item until then.
 *
 * @example
 * regroup({ from: 'tags', by: { tag: 'tags' }, value: 'title', as: 'posts' })
 */
export function regroup<
  T,
  const B extends By<Exploded<T, From>>,
  const From extends string = 'items',
  const Value extends Selector<Exploded<T, From>> = Selector<Exploded<T, From>>,
  const As extends string = 'items',
>(options: {
  readonly from?: From & CheckPath<T, From>
  readonly by: B & CheckBy<Exploded<T, From>, B>
  readonly value?: Value & CheckSelector<Exploded<T, From>, Value>
  readonly as?: As
}): Step<T, GroupRow<Exploded<T, From>, B, Value, As>> {
  return createStep('regroup', options, () => {
    const { from = 'items', ...rest } = readOptions(options, ['from', 'by', 'value', 'as'])
    const source = readDefinitePath('from', from)
    const group = gatherItems(rest)
    const names = fieldsHolding([source, ...group.reads])
    if (names === undefined) return [openLists(source), group]
    const whole = openLists(source)
    const abridged = openLists(source, {}, (row, record) => abridge(row as Fields, names, record))
    const rowFor = itemRow(source)
    return [
      { ...whole, open: (context) => openInTurn(whole, abridged, context) },
      {
        ...group,
        onReject: (row: unknown) =>
          isAbridged(row) ? rowFor(row[RECORD], [source.read(row)]) : row,
      },
    ]
  })
}

/** An abridged row keeps its record here, so that a reject can show the whole row. */
const RECORD = /* @__PURE__ */ Symbol('record')

/** The top-level fields that these paths can lead into, unless that may be any. */
function fieldsHolding(paths: readonly Query[]): Set<string | undefined> | undefined {
  const names = paths.map(({ leadingNames }) => leadingNames[0])
  if (names.includes(undefined)) return undefined
  return new Set([...names, ...paths.map(({ flatName }) => flatName)])
}

/** In place of a copy of the record: just the fields that the grouping reads. */
function abridge(row: Fields, names: ReadonlySet<string | undefined>, record: unknown): unknown {
  const fields = fieldEntries(row).filter(([name]) => names.has(name))
  return Object.assign(recordOf(fields), { [RECORD]: record })
}

function isAbridged(row: unknown): row is { readonly [RECORD]: unknown } {
  return isObject(row) && RECORD in row
}

/** The first rows of a run are whole, since a warning about a misspelt path suggests their fields. */
function openInTurn(whole: Behavior, abridged: Behavior, context: Context): Stage {
  let wholeRows = 0
  const emitAll: Context['emitAll'] = (rows) => {
    wholeRows++
    return context.emitAll(rows)
  }
  const first = whole.open({ ...context, emitAll })
  const later = abridged.open(context)
  return {
    push(record) {
      if (wholeRows >= FIRST_RECORDS) return later.push(record)
      const row = first.push(record)
      if (row !== NOTHING) wholeRows++
      return row
    },
  }
}
