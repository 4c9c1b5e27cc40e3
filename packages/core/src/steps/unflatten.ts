import { rearranging } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { describe, wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { hasFields, isMissing } from '../kind/kinds.js'
import { Draft } from '../path/draft.js'
import { readSeparator } from '../path/leaves.js'
import { parseSeparated } from '../path/parse-path.js'
import { isDefinite, type Location } from '../path/segment.js'
import { wholeRecord } from '../path/selector.js'
import type { IsLoose, Parse } from '../path/types.js'
import type { IfPresent, Write } from '../path/write-types.js'
import { checkDepth } from '../record/depth.js'
import { fieldEntries } from '../record/fields.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

type Dotted<Name, Mark extends string> = Name extends `${infer Head}${Mark}${infer Tail}`
  ? `${Head}.${Dotted<Tail, Mark>}`
  : Name & string

type Changes<T, Mark extends string, Name = keyof T> = Name extends keyof T
  ? { at: Parse<Dotted<Name, Mark>>; value: IfPresent<T[Name]> }
  : never

type Unflat<T, Mark extends string> =
  IsLoose<T> extends true ? unknown : Write<object, Changes<T, Mark>>

const NULL = /* @__PURE__ */ Symbol('null')

/**
 * Builds a tree from fields whose names are paths: the inverse of `flatten`. A record is rejected
 * if a name is no path, if two clash, or if an index is absurdly large. Emits at once, and keeps
 * nothing.
 *
 * @example
 * unflatten({ separator: '/' })
 */
export function unflatten<T, const Separator extends string = '.'>(options?: {
  readonly separator?: Separator
}): Step<T, Unflat<T, Separator>> {
  return createStep('unflatten', options, () => {
    const separator = readSeparator(options)
    const nested = (record: unknown): unknown => {
      if (!hasFields(record)) throw wrongType('an object', record)
      const entries = fieldEntries(record)
      const leaves = entries.map(([name, value]) => ({ location: placeOf(name, separator), value }))
      const draft = new Draft(undefined, leaves.length)
      // A write makes a container of a null on its way. A stand-in that is not null clashes instead.
      for (const { location, value } of leaves) draft.add(location, value ?? NULL)
      for (const { location, value } of leaves) if (isMissing(value)) draft.set(location, value)
      return draft.finish() ?? {}
    }
    const { push } = new Rebuilder(reachOf([]), nested)
    return eachRecord({ reads: [wholeRecord()], ...rearranging(nested) }, push)
  })
}

function placeOf(name: string, separator: string): Location {
  let location
  try {
    location = parseSeparated(name, separator)
  } catch (error) {
    throw new KeyfoldError('invalid', (error as KeyfoldError).reason)
  }
  if (location.length === 0 || !isDefinite(location)) {
    throw new KeyfoldError('invalid', `the field name ${describe(name)} does not name one place`)
  }
  checkDepth(location.length - 1)
  return location
}
