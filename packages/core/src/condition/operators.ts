import { messageOf } from '../error/keyfold-error.js'
import { KeySet } from '../key/key-set.js'
import { isSameKey, kindsEqualTo, plainPart } from '../key/key-text.js'
import { isList, isMissing, isObject, isPlainObject, isScalar, kindOf } from '../kind/kinds.js'
import { badOption, expected, readList, readOptions } from '../option/check.js'
import { sortableOf } from '../key/compare-values.js'
import { toTime } from '../time/time.js'
import { compareAlike, compareWithTime, isEqual, withTimeRead } from './compare.js'

export type Test = (value: unknown) => boolean

/** What a condition asks of one path. */
export interface Demands {
  /** Tests of the value, all of which must hold. */
  readonly tests: readonly Test[]
  /** The kinds of value that they compare with. */
  readonly kinds: readonly string[]
  /** Whether the key must be there, or must not. */
  readonly exists: boolean | undefined
  /** Whether a wildcard with no match will do: only absence was asked for. */
  readonly acceptsNoMatch: boolean
}

type Operator = (operand: unknown, option: string, flags: unknown) => Test

const OPERATORS: Readonly<Record<string, Operator>> = {
  eq: (operand) => equalTo(operand),
  ne: (operand) => negate(equalTo(operand)),
  gt: (bound, option) => ordered(bound, option, (a, b) => a > b),
  gte: (bound, option) => ordered(bound, option, (a, b) => a >= b),
  lt: (bound, option) => ordered(bound, option, (a, b) => a < b),
  lte: (bound, option) => ordered(bound, option, (a, b) => a <= b),
  in: among,
  notIn: (members, option) => negate(among(members, option)),
  contains: containing,
  matches: matching,
  defined: (wanted, option) => (readBoolean(wanted, option) ? negate(isMissing) : isMissing),
}

/** The names that may stand in an object of operators. */
export function operatorNames(): string[] {
  return [...Object.keys(OPERATORS), 'flags', 'exists']
}

/** Reads what a condition gives for a path: operators, or a value that stands for `eq`. */
export function readDemands(path: string, given: unknown): Demands {
  if (typeof given === 'function' || given instanceof RegExp || given === undefined) {
    throw expected(path, 'a value, or operators such as { gt: 5 } or { matches: "^a" }', given)
  }
  const operands = isPlainObject(given) ? readOptions(given, operatorNames(), path) : { eq: given }
  const { flags, exists, ...rest } = operands as Record<string, unknown>
  if (Object.keys(operands).length === 0) throw badOption(path, 'needs at least one operator')
  if (flags !== undefined && rest.matches === undefined)
    throw badOption(`${path}.flags`, 'needs "matches"')
  return {
    tests: Object.entries(rest).map(([name, operand]) =>
      OPERATORS[name]!(operand, `${path}.${name}`, flags),
    ),
    kinds: Object.entries(rest).flatMap(([name, operand]) => kindsOf(name, operand)),
    exists: exists === undefined ? undefined : readBoolean(exists, `${path}.exists`),
    acceptsNoMatch: Object.entries(operands).every(
      ([name, operand]) => (name === 'exists' || name === 'defined') && operand === false,
    ),
  }
}

function negate(test: Test): Test {
  return (value) => !test(value)
}

function kindsOf(operator: string, operand: unknown): string[] {
  if (operator === 'matches') return ['text']
  if (operator === 'defined' || operator === 'contains') return []
  const values = operator === 'in' || operator === 'notIn' ? (operand as unknown[]) : [operand]
  return values.flatMap((value) => {
    const isTime = !Object.is(withTimeRead(value), value) || value instanceof Date
    if (isTime) return ['text', 'dates']
    const isRange = /^[gl]te?$/.test(operator) && kindOf(plainPart(value)) === 'numbers'
    return isRange ? ['numbers', 'bigints'] : kindsEqualTo(value)
  })
}

function equalTo(operand: unknown): Test {
  if (isMissing(operand)) return isMissing
  if (typeof operand === 'string' && toTime(operand) !== undefined) {
    const compare = compareWithTime(operand)
    return (value) => compare(value) === 0
  }
  if (typeof operand === 'string' || typeof operand === 'boolean') {
    return (value) => value === operand
  }
  if (isScalar(operand) && !Number.isNaN(operand)) {
    return (value) => value === operand || (isObject(value) && isSameKey(value, operand))
  }
  return (value) => isEqual(value, operand)
}

/** Each case is what `compareAlike` gives, with a short way for the kind of value that is likeliest. */
function ordered(bound: unknown, option: string, holds: (a: number, b: number) => boolean): Test {
  const inGeneral: Test = (value) => holds(compareAlike(value, bound), 0)
  if (typeof bound === 'number' || typeof bound === 'bigint') {
    return (value) =>
      typeof value === 'number' || typeof value === 'bigint'
        ? holds(value as number, bound as number)
        : isObject(value) && inGeneral(value)
  }
  const isOrdered = isObject(bound) && !isList(bound) && sortableOf(bound) !== undefined
  if (typeof bound !== 'string' && !isOrdered) {
    throw expected(option, 'a number, text or a date', bound)
  }
  const isTime = (typeof bound === 'string' || bound instanceof Date) && toTime(bound) !== undefined
  if (isTime) {
    const compare = compareWithTime(bound)
    return (value) => holds(compare(value), 0)
  }
  if (typeof bound !== 'string') return inGeneral
  return (value) => typeof value === 'string' && holds(value as never, bound as never)
}

function among(members: unknown, option: string): Test {
  const list = readList(option, members)
  const set = new KeySet(list)
  const times = new KeySet(
    list.map(withTimeRead).filter((member) => isObject(member) && !isList(member)),
  )
  if (times.size === 0) return (value) => set.has(value)
  return (value) => set.has(value) || times.has(withTimeRead(value))
}

function containing(part: unknown): Test {
  const isPart = equalTo(part)
  return (value) => {
    if (typeof value === 'string') return typeof part === 'string' && value.includes(part)
    return isList(value) ? value.some(isPart) : value instanceof Set && [...value].some(isPart)
  }
}

function matching(pattern: unknown, option: string, flags: unknown): Test {
  if (typeof pattern !== 'string' && !(pattern instanceof RegExp)) {
    throw expected(option, 'a regular expression', pattern)
  }
  let expression: RegExp
  try {
    const given = new RegExp(pattern, flags as string | undefined)
    // With g or y, a test would start where the last record's ended.
    expression = new RegExp(given, given.flags.replace(/[gy]/g, ''))
  } catch (error) {
    throw badOption(option, `is not valid: ${messageOf(error)}`)
  }
  return (value) => typeof value === 'string' && expression.test(value)
}

function readBoolean(value: unknown, option: string): boolean {
  if (typeof value !== 'boolean') throw expected(option, 'true or false', value)
  return value
}
