import { KeyfoldError } from '@keyfold/core'
import { isList, toNumeric, wrongType } from '@keyfold/core/internal'
import { zonelessAsText } from '../operators/zoneless.js'
import { Pattern } from '../pattern/pattern.js'
import type { Result } from '../tree.js'

/**
 * Checks an argument that is neither missing nor `null`, and gives it as the function wants it.
 * For a literal this happens once, so a wrong time zone is found before any record is read.
 */
export type Parameter<Value> = ((argument: unknown) => Value) & {
  /** Whether a regular expression may stand here, or must. */
  readonly pattern?: 'may' | 'must'
  /** What a literal `null` stands for, where a parameter has to be passed over to reach the next. */
  readonly skipped?: unknown
  /** Whether it takes a long literal with all its digits. */
  readonly takesDigits?: boolean
}

/** A function that expressions can call. */
export interface Signature {
  /** Its parameters, as messages show them. One that ends in `?` may be left out. */
  readonly usage: string
  /** With a usage that ends in `…`, the last one repeats. */
  readonly parameters: readonly Parameter<unknown>[]
  readonly run: (...values: never[]) => unknown
  readonly gives?: Result
}

export type Signatures = Readonly<Record<string, Signature>>

/** Ties the types of a function's values to its parameters. */
export function takes<Values extends unknown[]>(
  usage: string,
  parameters: { [Index in keyof Values]: Parameter<Values[Index]> },
  run: (...values: NoInfer<Values>) => unknown,
  gives?: Result,
): Signature {
  return { usage, parameters, run, gives }
}

export const anything: Parameter<unknown> = (argument) => argument

export const text: Parameter<string> = (argument) => {
  if (typeof argument === 'string') return argument
  const spelt = zonelessAsText(argument)
  if (typeof spelt === 'string') return spelt
  throw wrongType(typeof argument === 'object' ? 'text' : 'text (text(…) converts)', argument)
}

export const list: Parameter<readonly unknown[]> = (argument) => {
  if (!isList(argument)) throw wrongType('a list', argument)
  return argument
}

export const textOrList: Parameter<string | readonly unknown[]> = (argument) => {
  const value = zonelessAsText(argument)
  if (typeof value !== 'string' && !isList(value)) throw wrongType('text or a list', argument)
  return value
}

export const wholeNumber: Parameter<number> = (argument) => {
  const number = Number(toNumeric(argument))
  if (!Number.isSafeInteger(number)) throw wrongType('a whole number', argument)
  return number
}

export const pattern: Parameter<Pattern> = Object.assign(
  (argument: unknown) => argument as Pattern,
  { pattern: 'must' } as const,
)

export const textOrPattern: Parameter<string | Pattern> = Object.assign(
  (argument: unknown) => (argument instanceof Pattern ? argument : text(argument)),
  { pattern: 'may' } as const,
)

const MOST_REMEMBERED = 1000

/** What is prepared takes many times the memory of its text. */
const LONGEST_PREPARED = 10_000

/** Text that is costly to prepare, such as a time zone. Records may each bring their own. */
export function prepared<Value>(prepare: (text: string) => Value): Parameter<Value> {
  const remembered = new Map<string, Value>()
  return (argument) => {
    const key = text(argument)
    if (!remembered.has(key)) {
      if (key.length > LONGEST_PREPARED)
        throw new KeyfoldError('too-large', 'a format, zone or path can have 10,000 characters')
      if (remembered.size >= MOST_REMEMBERED) remembered.clear()
      remembered.set(key, prepare(key))
    }
    return remembered.get(key)!
  }
}
