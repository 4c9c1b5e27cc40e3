import { passing } from '../engine/field-facts.js'
import { NOTHING, type Context } from '../engine/stage.js'
import { createStep, type Step } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { keyReading, readKeySelector } from '../key/by.js'
import type { CheckBy } from '../key/by-types.js'
import type { Key } from '../key/key-index.js'
import { readLookupTable } from '../key/lookup-table.js'
import { isList } from '../kind/kinds.js'
import { badOption, readChoice, readOptions } from '../option/check.js'
import type { CheckSelector, Selected, Selector } from '../path/check-types.js'
import { formatPath } from '../path/format-path.js'
import { readDefinitePath } from '../path/selector.js'
import type { IfPresent, SetAt, Stays } from '../path/write-types.js'
import { writerAt } from '../shape/edits.js'
import { describeKey, MatchWatcher } from '../watch/match-watcher.js'

type Missing = 'keep' | 'drop' | 'reject'

/** A key of one part, or of several. */
type Selectors<T> = Selector<T> | readonly Selector<T>[]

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
 * for each match. `from` is a keyed object, a `Map`, or records with a `key`; `on` and `key` may be
 * lists. A record with no match is kept untouched, unless `missing` is `'drop'` or `'reject'`. Emits
 * at once, and keeps the table.
 *
 * @example
 * lookup({ from: countries, key: 'code', on: 'country', value: 'name', as: 'countryName' })
 */
export function lookup<
  T,
  Table extends object,
  const On extends Selectors<T>,
  const As extends string,
  const Key extends Selectors<EntryOf<Table>> = Selectors<EntryOf<Table>>,
  const Value extends Selector<EntryOf<Table>> = Selector<EntryOf<Table>>,
  const OnMissing extends Missing = 'keep',
>(options: {
  readonly from: Table
  readonly on: On & CheckBy<T, On>
  readonly as: As
  readonly key?: Key & CheckBy<EntryOf<Table>, Key>
  readonly value?: Value & CheckSelector<EntryOf<Table>, Value>
  readonly missing?: OnMissing
}): Step<T, LookedUp<T, As, Selected<EntryOf<Table>, Value>, OnMissing>> {
  return createStep('lookup', options, () => {
    const given = readOptions(options, ['from', 'on', 'as', 'key', 'value', 'missing'])
    const on = (isList(given.on) ? given.on : [given.on]).map((part) => readKeySelector('on', part))
    if (on.length === 0) throw badOption('on', 'needs at least one selector')
    const { matchesOf, kinds, firstKey } = readLookupTable(given, on.length)
    const as = readDefinitePath('as', given.as)
    const missing = readChoice('missing', given.missing ?? 'keep', ['keep', 'drop', 'reject'])
    // Decoding a field in place is asked for in so many words. Any other overwriting is a clash.
    const isInPlace = on.some(({ query }) => formatPath(query.segments) === formatPath(as.segments))

    const writer = writerAt(as, isInPlace ? 'set' : 'add')
    const readKey = keyReading(on)

    function rowFor(record: unknown, match: unknown): unknown {
      return match === undefined ? record : writer.edit(record, [match])
    }

    function push(record: unknown, watcher: MatchWatcher, context: Context): unknown {
      const key = readKey(record)
      const matches = matchesOf(key)
      if (matches !== undefined) {
        watcher.hasMatched = true
        if (matches.length === 1) return rowFor(record, matches[0])
        return context.emitAll(matches.map((match) => rowFor(record, match)))
      }
      watcher.noteKey(0, key)
      if (missing !== 'reject') return missing === 'keep' ? record : NOTHING
      const spelt = on.map(({ read }) => describe(read(record))).join(', ')
      throw new KeyfoldError('missing', `the table has no match for ${spelt}`, {
        path: on.length === 1 ? on[0]!.path : undefined,
      })
    }

    const reads = on.flatMap((part) => part.reads)
    return {
      ...passing(reads, [as]),
      compares: new Map(on.map(({ query }, index) => [query, kinds[index] ?? []])),
      emits: 'at once',
      isStateless: true,
      multiplies: true,
      watchers: () => [watchMatches(reads[0]?.text, firstKey)],
      open(context) {
        const watcher = context.watch?.find(MatchWatcher) ?? new MatchWatcher()
        return { push: (record) => push(record, watcher, context) }
      },
    }
  })
}

function watchMatches(path: string | undefined, firstKey: Key | undefined): MatchWatcher {
  return new MatchWatcher(([wanted]) => {
    if (!wanted) return undefined
    const offered = firstKey === undefined ? 'is empty' : `has the key ${describeKey(firstKey)}`
    const text = `no key matched: a record has ${wanted.text}, and the table ${offered}; check "on" and "from", and that their keys are of one kind and spelt alike`
    return { code: 'no-match', path, text }
  })
}
