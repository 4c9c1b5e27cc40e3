import { createStep, eachRecordToMany, type Step } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { readLookupTable } from '../key/lookup-table.js'
import { readChoice, readOptions } from '../option/check.js'
import type { CheckSelector, Selected, Selector } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import { formatPath } from '../path/format-path.js'
import { readDefinitePath, readSelector } from '../path/selector.js'
import type { SetAt, Stays, IfPresent } from '../path/write-types.js'

type Missing = 'keep' | 'drop' | 'reject'

/** What a table holds: its records, or the values of a keyed object or `Map`. */
type EntryOf<Table> =
  Table extends ReadonlyMap<unknown, infer Value>
    ? Value
    : Table extends readonly (infer Row)[]
      ? Row
      : Table[keyof Table]

type LookedUp<T, As, Found, OnMissing> = SetAt<
  T,
  As,
  IfPresent<Found> | ('keep' extends OnMissing ? Stays : never)
>

/**
 * Finds each record's `on` value in a table, and puts the match, or its `value`, at `as`: one row
 * for each match. `from` is a keyed object, a `Map`, or records with a `key`. A record with no match
 * is kept untouched, unless `missing` is `'drop'` or `'reject'`. Emits at once, and keeps the table.
 *
 * @example
 * lookup({ from: countries, key: 'code', on: 'country', value: 'name', as: 'countryName' })
 */
export function lookup<
  T,
  Table extends object,
  const On extends Selector<T>,
  const As extends string,
  const Key extends Selector<EntryOf<Table>> = Selector<EntryOf<Table>>,
  const Value extends Selector<EntryOf<Table>> = Selector<EntryOf<Table>>,
  const OnMissing extends Missing = 'keep',
>(options: {
  readonly from: Table
  readonly on: On & CheckSelector<T, On>
  readonly as: As
  readonly key?: Key & CheckSelector<EntryOf<Table>, Key>
  readonly value?: Value & CheckSelector<EntryOf<Table>, Value>
  readonly missing?: OnMissing
}): Step<T, LookedUp<T, As, Selected<EntryOf<Table>, Value>, OnMissing>> {
  return createStep('lookup', options, () => {
    const given = readOptions(options, ['from', 'on', 'as', 'key', 'value', 'missing'])
    const { matchesOf, kinds } = readLookupTable(given)
    const on = readSelector('on', given.on)
    const as = readDefinitePath('as', given.as)
    const missing = readChoice('missing', given.missing ?? 'keep', ['keep', 'drop', 'reject'])
    // Decoding a field in place is asked for in so many words. Any other overwriting is a clash.
    const isInPlace = formatPath(as.segments) === formatPath(on.query.segments)

    function rowFor(record: unknown, match: unknown): unknown {
      if (match === undefined) return record
      const draft = new Draft(record)
      draft[isInPlace ? 'set' : 'add'](as.locate(record), match)
      return draft.finish()
    }

    return eachRecordToMany(
      {
        reads: on.reads,
        compares: new Map([[on.query, kinds]]),
        writes: [as],
        passesRecord: true,
      },
      (record) => {
        const key = on.read(record)
        const matches = matchesOf(key)
        if (matches !== undefined) return matches.map((match) => rowFor(record, match))
        if (missing !== 'reject') return missing === 'keep' ? [record] : []
        throw new KeyfoldError('missing', `the table has no match for ${describe(key)}`, {
          path: on.path,
        })
      },
    )
  })
}
