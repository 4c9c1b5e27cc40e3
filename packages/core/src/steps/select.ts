import { compileProjection } from '../codegen/builder.js'
import { withValues } from '../codegen/when-warm.js'
import { building, columnOf, isName, rearranging, withColumns } from '../engine/field-facts.js'
import { createStep, eachRecord, type Behavior, type Step } from '../engine/step.js'
import { isList } from '../kind/kinds.js'
import { readFields } from '../option/check.js'
import { checkApart } from '../path/check-apart.js'
import type { CheckPath, Selected, Selector } from '../path/check-types.js'
import { child } from '../path/child.js'
import { Draft } from '../path/draft.js'
import type { Query } from '../path/query.js'
import type { Location } from '../path/segment.js'
import { readDefinitePath, readPath, readSelector, selectionOf } from '../path/selector.js'
import type { Segments } from '../path/types.js'
import type { Change, IfPresent, Only, Write } from '../path/write-types.js'
import { fieldEntries } from '../record/fields.js'
import { pickingReachOf, reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

type Selection<T> = readonly string[] | { readonly [path: string]: Selector<T> }

type Values<S> = S extends readonly unknown[] ? S[number] : S[keyof S]

type SelectRow<T, S> = S extends readonly unknown[]
  ? Exclude<Only<T, Segments<T, S[number]>>, undefined>
  : Write<object, { [P in keyof S]: Change<object, P, IfPresent<Selected<T, S[P]>>> }[keyof S]>

/**
 * With a list, keeps those paths where they are. With `{ path: selector }`, builds a new record.
 * Missing values are left out. Emits at once, and keeps nothing.
 *
 * @example
 * select({ url: 'request.url', seconds: (hit) => hit.ms / 1000 })
 */
export function select<T, const S extends Selection<T>>(
  fields: S & CheckPath<T, Values<S>>,
): Step<T, SelectRow<T, S>> {
  return createStep('select', fields, () =>
    isList(fields) ? keepPaths(fields.map((path) => readPath('paths', path))) : buildRecord(fields),
  )
}

function keepPaths(reads: readonly Query[]): Behavior {
  if (reads.every(({ name }) => name !== undefined)) {
    const byName = new Map(reads.map((query) => [query.name!, selectionOf(query)]))
    const [names, selections] = [[...byName.keys()], [...byName.values()]]
    const push = compileProjection(
      names,
      selections.map(({ read }) => read),
    )
    return eachRecord({ ...building(reads, names, selections), moves: reads }, push)
  }
  const keep = (record: unknown): unknown => {
    // Every index comes from a list that exists, so none is too far.
    const draft = new Draft(undefined, Infinity)
    for (const query of reads) {
      query.forEach(record, (value, location) => {
        if (value === undefined) return
        openMaps(draft, record, location)
        draft.set(location, value)
      })
    }
    return draft.finish() ?? {}
  }
  const { keptAs, columns } = rearranging(keep)
  const named = reads.every(({ isDefinite }) => isDefinite) ? withColumns([], reads) : undefined
  const { push } = new Rebuilder(pickingReachOf(reads), keep)
  return eachRecord({ reads, keptAs, columns: (input) => named ?? columns!(input) }, push)
}

/** Where the record has a `Map` on the way, so does the row: its keys are no names or indexes. */
function openMaps(draft: Draft, record: unknown, location: Location): void {
  let value = record
  location.forEach((key, depth) => {
    const way = value instanceof Map ? location.slice(0, depth) : undefined
    if (way !== undefined && draft.get(way) === undefined) draft.set(way, new Map())
    value = child(value, key)
  })
}

function buildRecord(fields: unknown): Behavior {
  const entries = fieldEntries(
    readFields('fields', fields, 'a list of paths, or { path: selector }'),
  )
  const targets = entries.map(([path]) => readDefinitePath(path, path))
  const sources = entries.map(([path, selector]) => readSelector(path, selector))
  const reads = sources.flatMap(({ reads }) => reads)
  checkApart(targets)
  const names = targets.map(columnOf)
  const facts = building(reads, names, sources)
  if (targets.every(({ name }) => name !== undefined)) {
    return eachRecord(
      { ...facts, moves: sources.map(({ query }) => query).filter(isName) },
      compileProjection(
        names,
        sources.map(({ read }) => read),
      ),
    )
  }
  // A value that goes to a nested path is in no field of the row.
  const keptAs = (field: string): string[] =>
    facts.keptAs!(field).filter((name) => targets.some((target) => target.name === name))
  const builder = new Rebuilder(reachOf([]), (_, values) => {
    const draft = new Draft(undefined, targets.length)
    values.forEach((value, index) => {
      if (value !== undefined) draft.set(targets[index]!.segments, value)
    })
    return draft.finish() ?? {}
  })
  const push = withValues(
    sources.map(({ read }) => read),
    (_, values) => builder.edit(undefined, values),
  )
  return eachRecord({ ...facts, keptAs }, push)
}
