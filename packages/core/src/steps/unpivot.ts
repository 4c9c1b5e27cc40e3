import { createStep, eachRecordToMany, type Step } from '../engine/step.js'
import { wrongType } from '../error/describe.js'
import { badOption, checkDistinct, readList, readOptions, readText } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { readPath, wholeRecord } from '../path/selector.js'
import type { IsLoose, Parse, Simplify } from '../path/types.js'
import { fieldEntries, recordOf } from '../value/fields.js'
import { hasFields } from '../kind/kinds.js'

type FieldName<P> = Parse<P> extends [infer Name] ? Name : P

type Unpivoted<T, Kept, Name extends string, Value extends string> =
  IsLoose<T> extends true
    ? Record<string, unknown>
    : Simplify<
        Pick<T, Kept & keyof T> & { [K in Name]: `${Exclude<keyof T, Kept | symbol>}` } & {
          [K in Value]: Required<T>[Exclude<keyof T, Kept>]
        }
      >

/**
 * Wide to long: one row for each field that is not in `keep`, with the kept fields, the field's
 * `name` and its `value`. Emits as the consumer asks, and keeps nothing.
 *
 * @example
 * unpivot({ keep: ['city'], name: 'month', value: 'rain' })
 */
export function unpivot<
  T,
  const Keep extends readonly string[],
  const Name extends string = 'name',
  const Value extends string = 'value',
>(options: {
  readonly keep: Keep & CheckPath<T, Keep[number]>
  readonly name?: Name
  readonly value?: Value
}): Step<T, Unpivoted<T, FieldName<Keep[number]>, Name, Value>> {
  return createStep('unpivot', options, () => {
    const given = readOptions(options, ['keep', 'name', 'value'])
    const reads = readList('keep', given.keep).map((path) => readPath('keep', path))
    const keep = reads.map(({ name, flatName, text }) => {
      if ((name ?? flatName) === undefined)
        throw badOption('keep', `must list fields, and ${text} is none`)
      return (name ?? flatName)!
    })
    const name = readText('name', given.name ?? 'name')
    const value = readText('value', given.value ?? 'value')
    checkDistinct([...keep, name, value])
    const isKept = new Set(keep)

    function* rows(fields: readonly [string, unknown][]): Generator<unknown> {
      const kept = fields.filter(([field]) => isKept.has(field))
      for (const [field, content] of fields) {
        if (!isKept.has(field)) yield recordOf([...kept, [name, field], [value, content]])
      }
    }

    return eachRecordToMany({ reads: [wholeRecord(), ...reads] }, (record) => {
      if (!hasFields(record)) throw wrongType('an object', record)
      return rows(fieldEntries(record))
    })
  })
}
