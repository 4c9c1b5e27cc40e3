import { rearranging } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { wrongType } from '../error/describe.js'
import { hasFields } from '../kind/kinds.js'
import { leavesOf, readSeparator, spellLeaf } from '../path/leaves.js'
import { wholeRecord } from '../path/selector.js'
import type { IsLoose, Leaf, Simplify } from '../path/types.js'
import type { WithOptional } from '../path/write-types.js'
import { recordOf } from '../record/fields.js'
import { EVERY_BRANCH } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

/** Each leaf as a name and a value. A list's indexes, and depth past six, are left open. */
type Leaves<T, Name extends string, Mark extends string, Depth extends unknown[]> =
  IsLoose<T> extends true
    ? { name: `${Name}${string}`; value: unknown }
    : T extends Leaf | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
      ? { name: Name; value: T }
      : Depth['length'] extends 6
        ? { name: `${Name}${string}`; value: unknown }
        : T extends readonly (infer Item)[]
          ? | Leaves<Item, `${Name}[${number}]`, Mark, [...Depth, 0]>
            | { name: Name; value: [] | undefined }
          : FieldLeaves<T, `${Name}${Mark}`, Mark, [...Depth, 0]>

type FieldLeaves<T, Prefix extends string, Mark extends string, Depth extends unknown[]> = {
  [K in keyof T & string]-?: Leaves<T[K], `${Prefix}${K}`, Mark, Depth> extends infer Entry
    ? // What lies under a field that may hold a leaf instead may be absent.
      [Extract<T[K], Leaf>] extends [never]
      ? Entry
      : [Exclude<T[K], Leaf>] extends [never]
        ? Entry
        : Entry extends { name: infer Name; value: infer Value }
          ? { name: Name; value: Value | undefined }
          : never
    : never
}[keyof T & string]

type ToRecord<Entries extends { name: string; value: unknown }> = WithOptional<{
  [Entry in Entries as Entry['name']]: Entry['value']
}>

type Flat<T, Mark extends string> =
  IsLoose<T> extends true
    ? Record<string, unknown>
    : FieldLeaves<T, '', Mark, []> extends infer Entries extends { name: string; value: unknown }
      ? Simplify<ToRecord<Entries>>
      : never

/**
 * One level of fields whose names are paths, such as `a.b[0]`. Names that need it are quoted, and
 * empty objects and lists stay, so `unflatten` restores the record exactly. Emits at once, and
 * keeps nothing.
 *
 * @example
 * flatten({ separator: '/' })
 */
export function flatten<T, const Separator extends string = '.'>(options?: {
  readonly separator?: Separator
}): Step<T, Flat<T, Separator>> {
  return createStep('flatten', options, () => {
    const separator = readSeparator(options)
    const flat = (record: unknown): unknown => {
      if (!hasFields(record)) throw wrongType('an object', record)
      return recordOf(leavesOf(record, (location) => spellLeaf(location, separator)))
    }
    const { push } = new Rebuilder(EVERY_BRANCH, flat)
    return eachRecord({ reads: [wholeRecord()], ...rearranging(flat) }, push)
  })
}
