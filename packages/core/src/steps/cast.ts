import { toBigint, toBoolean, toDate, toDecimal, toExactNumber } from '../convert/convert.js'
import { toText } from '../convert/text.js'
import type { ExactDecimal } from '../decimal/exact-decimal.js'
import { changing } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { locate } from '../error/keyfold-error.js'
import { isMissing, isPlainObject } from '../kind/kinds.js'
import { badOption, readChoice, readFields, readOptions, readText } from '../option/check.js'
import type { CheckKeys, CheckOptions } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import { formatLocation } from '../path/format-path.js'
import { readPath } from '../path/selector.js'
import type { Change, Current, Write } from '../path/write-types.js'
import { fieldEntries } from '../record/fields.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'
import type { Convert } from '../shape/template.js'
import { compileDateFormat } from '../time/date-format.js'
import { readZone } from '../time/zone.js'

interface Types {
  number: number
  string: string
  boolean: boolean
  date: Date
  decimal: ExactDecimal
  bigint: bigint
}

interface TargetOptions {
  readonly type: keyof Types
  /** For a date: the format that its text is in, such as `DD.MM.YYYY`. */
  readonly format?: string
  /** For a date: the IANA zone of a time that has no offset. Default UTC. */
  readonly timeZone?: string
}

type Conversion = (value: unknown) => unknown

type Target = keyof Types | TargetOptions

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
  types: C & CheckKeys<T, C> & CheckOptions<C[keyof C], keyof TargetOptions>,
): Step<T, CastRow<T, C>> {
  return createStep('cast', types, () => {
    const casts = fieldEntries(readFields('types', types, '{ path: type }')).map(
      ([path, target]) => ({
        query: readPath(path, path),
        convert: readConversion(path, target),
      }),
    )

    function castWith(record: unknown, apply: Convert): unknown {
      const draft = new Draft(record)
      for (const { query, convert } of casts) {
        query.forEach(record, (value, location) => {
          try {
            const converted = isMissing(value) ? value : apply(convert, value)
            if (converted !== value) draft.set(location, converted)
          } catch (thrown) {
            throw locate(thrown, { path: formatLocation(location) })
          }
        })
      }
      return draft.finish()
    }

    const paths = casts.map(({ query }) => query)
    const { push } = new Rebuilder(
      reachOf(paths),
      (record) => castWith(record, (convert, value) => convert(value)),
      (model, _, apply) => castWith(model, apply),
    )
    return eachRecord(changing(paths), push)
  })
}

function readConversion(path: string, target: unknown): Conversion {
  const { type, format, timeZone } = isPlainObject(target)
    ? readOptions(target, ['type', 'format', 'timeZone'], path)
    : { type: target }
  const name = readChoice(path, type, ['number', 'string', 'boolean', 'date', 'decimal', 'bigint'])
  if (name !== 'date') {
    if (format !== undefined) throw badOption(`${path}.format`, 'is for dates only')
    if (timeZone !== undefined) throw badOption(`${path}.timeZone`, 'is for dates only')
    return {
      number: toExactNumber,
      string: toText,
      boolean: toBoolean,
      decimal: toDecimal,
      bigint: toBigint,
    }[name]
  }
  const zone = readZone(timeZone, `${path}.timeZone`)
  if (format === undefined) return (value) => toDate(value, undefined, zone)
  const spelling = readText(`${path}.format`, format)
  const parser = { spelling, parse: compileDateFormat(spelling) }
  return (value) => toDate(value, parser, zone)
}
