import { createStep, eachRecord, type Step } from '../engine/step.js'
import { locate } from '../error/keyfold-error.js'
import { badOption, readChoice, readFields, readOptions, readText } from '../option/check.js'
import type { CheckKeys } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import { formatLocation } from '../path/format-path.js'
import { readPath } from '../path/selector.js'
import type { Change, Current, Write } from '../path/write-types.js'
import { toBoolean, toDate, toExactNumber } from '../value/convert.js'
import { compileDateFormat } from '../value/date-format.js'
import { fieldEntries } from '../value/fields.js'
import { isMissing, isPlainObject } from '../kind/kinds.js'
import { toText } from '../value/text.js'

interface Types {
  number: number
  string: string
  boolean: boolean
  date: Date
}

/** A type's name, or a date with the format that its text is in, such as `DD.MM.YYYY`. */
type Target = keyof Types | { readonly type: keyof Types; readonly format?: string }

type TypeOf<To> = Types[(To extends { readonly type: infer Name } ? Name : To) & keyof Types]

type Converted<Value, To> =
  TypeOf<To> | (unknown extends Value ? null | undefined : Extract<Value, null | undefined>)

type CastRow<T, C> = Write<
  T,
  { [P in keyof C]: Change<T, P, Converted<Current<T, P>, C[P]>> }[keyof C]
>

/**
 * Converts values strictly: what does not convert, or would lose digits, rejects the record.
 * Missing and `null` stay as they are. Emits at once, and keeps nothing.
 *
 * @example
 * cast({ qty: 'number', born: { type: 'date', format: 'DD.MM.YYYY' } })
 */
export function cast<T, const C extends { readonly [path: string]: Target }>(
  types: C & CheckKeys<T, C>,
): Step<T, CastRow<T, C>> {
  return createStep('cast', types, () => {
    const casts = fieldEntries(readFields('types', types, '{ path: type }')).map(
      ([path, target]) => ({
        query: readPath(path, path),
        convert: readConversion(path, target),
      }),
    )
    return eachRecord({ reads: casts.map(({ query }) => query), passesRecord: true }, (record) => {
      const draft = new Draft(record)
      for (const { query, convert } of casts) {
        query.forEach(record, (value, location) => {
          try {
            const converted = isMissing(value) ? value : convert(value)
            if (converted !== value) draft.set(location, converted)
          } catch (thrown) {
            throw locate(thrown, { path: formatLocation(location) })
          }
        })
      }
      return draft.finish()
    })
  })
}

function readConversion(path: string, target: unknown): (value: unknown) => unknown {
  const { type, format } = isPlainObject(target)
    ? readOptions(target, ['type', 'format'], path)
    : { type: target, format: undefined }
  const name = readChoice(path, type, ['number', 'string', 'boolean', 'date'])
  if (format === undefined) {
    return { number: toExactNumber, string: toText, boolean: toBoolean, date: toDate }[name]
  }
  if (name !== 'date') throw badOption(`${path}.format`, 'is for dates only')
  const spelling = readText(`${path}.format`, format)
  const parse = compileDateFormat(spelling)
  return (value) => toDate(value, { spelling, parse })
}
