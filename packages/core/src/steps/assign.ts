import { withValues } from '../codegen/when-warm.js'
import { passing } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { isPlainObject } from '../kind/kinds.js'
import { readFields, readOptions } from '../option/check.js'
import type { CheckOptions, CheckPath, Selected, Selector } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import { targetsOf } from '../path/edit.js'
import type { Query } from '../path/query.js'
import { readPath, readSelector } from '../path/selector.js'
import type { Change, IfPresent, Write } from '../path/write-types.js'
import { fieldEntries } from '../record/fields.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

type Assignments<T> = { readonly [path: string]: Selector<T> | { readonly value: unknown } }

type Assigned<T, Source> = Source extends { readonly value: infer Value }
  ? Value
  : Selected<T, Source>

type AssignRow<T, A> = Write<
  T,
  { [P in keyof A]: Change<T, P, IfPresent<Assigned<T, A[P]>>> }[keyof A]
>

interface Source {
  readonly read: (record: unknown) => unknown
  readonly reads: readonly Query[]
}

/**
 * Sets paths, each from a selector or to a constant `{ value }`. All selectors see the record as
 * it came, and a missing value sets nothing. Emits at once, and keeps nothing.
 *
 * @example
 * assign({ 'price.gross': (line) => line.price.net * 1.2, currency: { value: 'EUR' } })
 */
export function assign<T, const A extends Assignments<T>>(
  fields: A & CheckPath<T, A[keyof A]> & CheckOptions<A[keyof A], 'value'>,
): Step<T, AssignRow<T, A>> {
  return createStep('assign', fields, () => {
    const entries = fieldEntries(readFields('fields', fields, '{ path: selector }'))
    const writes = entries.map(([path]) => readPath(path, path))
    const sources = entries.map(([path, source]) => readSource(path, source))
    const readers = sources.map(({ read }) => read)

    function write(record: unknown, values: readonly unknown[]): unknown {
      const draft = new Draft(record, writes.length)
      writes.forEach((target, index) => {
        if (values[index] === undefined) return
        for (const location of targetsOf(target, record)) draft.set(location, values[index])
      })
      return draft.finish()
    }

    const reads = sources.flatMap((source) => source.reads)
    const { edit } = new Rebuilder(reachOf(writes), write)
    return eachRecord(passing(reads, writes), withValues(readers, edit))
  })
}

function readSource(path: string, source: unknown): Source {
  if (!isPlainObject(source)) return readSelector(path, source)
  const { value } = readOptions(source, ['value'], path)
  return { read: () => value, reads: [] }
}
