import type { FieldFacts } from '../engine/field-facts.js'
import { createStep, eachRecordToMany, type Step } from '../engine/step.js'
import { wrongType } from '../error/describe.js'
import { hasFields, type Fields } from '../kind/kinds.js'
import { badOption, checkDistinct, readList, readOptions, readText } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import type { Query } from '../path/query.js'
import { readPath, wholeRecord } from '../path/selector.js'
import type { IsLoose, Segments, Simplify } from '../path/types.js'
import type { Gone, Only, Write } from '../path/write-types.js'
import { fieldEntries, recordOf } from '../record/fields.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

type Field = readonly [name: string, value: unknown]

/** The names among parsed paths that are a whole field. */
type WholeFields<Paths> = Paths extends [infer Name] ? Name : never

type Nested<Paths> = Extract<Paths, [unknown, unknown, ...unknown[]]>

type Removal<Paths> = Paths extends unknown ? { at: Paths; value: Gone } : never

/** The fields that become rows. */
type Rest<T, Paths> = Omit<Write<T, Removal<Nested<Paths>>>, WholeFields<Paths> & PropertyKey>

type Unpivoted<T, Paths, Name extends string, Value extends string> =
  IsLoose<T> extends true
    ? Record<string, unknown>
    : Simplify<
        Pick<T, WholeFields<Paths> & keyof T> &
          ([Nested<Paths>] extends [never] ? unknown : NonNullable<Only<T, Nested<Paths>>>) &
          Long<Rest<T, Paths>, Name, Value>
      >

type Long<Wide, Name extends string, Value extends string> = {
  [K in Name]: `${Exclude<keyof Wide, symbol>}`
} & { [K in Value]: Required<Wide>[keyof Wide] }

/**
 * Wide to long: one row for each field that is not in `keep`, with the kept fields, the field's
 * `name` and its `value`. A nested path in `keep` stays nested, and what else is in its field becomes
 * a row. Emits as the consumer asks, and keeps nothing.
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
}): Step<T, Unpivoted<T, Segments<T, Keep[number]>, Name, Value>> {
  return createStep('unpivot', options, () => {
    const given = readOptions(options, ['keep', 'name', 'value'])
    const reads = readList('keep', given.keep).map((path) => readPath('keep', path))
    for (const { name, flatName, text } of reads) {
      if ((name ?? flatName) === undefined)
        throw badOption('keep', `must list fields, and ${text} is none`)
    }
    const keep = reads.map(({ name, flatName }) => (name ?? flatName)!)
    const nested = reads.filter(({ name }) => name === undefined)
    const name = readText('name', given.name ?? 'name')
    const value = readText('value', given.value ?? 'value')
    checkDistinct([...keep, name, value])
    checkDistinct([
      ...new Set(nested.flatMap(({ leadingNames }) => leadingNames.slice(0, 1))),
      name,
      value,
    ])
    const isKept = new Set(keep)

    function* rows(kept: readonly Field[], others: readonly Field[]): Generator<unknown> {
      for (const [field, content] of others) {
        yield recordOf([...kept, [name, field], [value, content]])
      }
    }

    const facts: FieldFacts = {
      reads: [wholeRecord(), ...reads],
      keptAs: (field) => (isKept.has(field) ? [field] : []),
      columns: (input) => [...(input?.filter((field) => isKept.has(field)) ?? keep), name, value],
    }

    function expand(record: unknown): Iterable<unknown> {
      if (!hasFields(record)) throw wrongType('an object', record)
      const { taken, rest } = takeOut(record, nested)
      const kept: Field[] = []
      const others: Field[] = []
      for (const [field, content] of fieldEntries(record)) {
        if (isKept.has(field)) kept.push([field, content])
        else if (!Object.hasOwn(taken, field)) others.push([field, content])
        else {
          kept.push([field, taken[field]])
          if (Object.hasOwn(rest, field)) others.push([field, rest[field]])
        }
      }
      return rows(kept, others)
    }

    const { push } = new Rebuilder(reachOf(reads), expand, (model) => [...expand(model)])
    return eachRecordToMany(facts, push)
  })
}

/** Parts a record into the values at nested paths, in their places, and all else. */
function takeOut(record: Fields, paths: readonly Query[]): { taken: Fields; rest: Fields } {
  if (paths.length === 0) return { taken: {}, rest: record }
  const taken = new Draft({}, Infinity)
  const rest = new Draft(record)
  for (const path of paths) {
    path.forEach(record, (content, location) => {
      taken.set(location, content)
      rest.remove(location)
      // An object that held nothing else goes too.
      for (let depth = location.length - 1; depth > 0; depth--) {
        const parent = rest.get(location.slice(0, depth))
        if (hasFields(parent) && Object.keys(parent).length === 0) {
          rest.remove(location.slice(0, depth))
        }
      }
    })
  }
  return { taken: taken.finish() as Fields, rest: rest.finish() as Fields }
}
