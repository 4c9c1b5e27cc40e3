import { hasDecimalTag, isPlainObject, isScalar } from '../kind/kinds.js'
import { KeyfoldError } from './keyfold-error.js'

const LONGEST_QUOTE = 60

/** A value in a few words, for messages. */
export function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(
      value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value,
    )
  }
  if (typeof value === 'function') return 'a function'
  if (typeof value === 'bigint') return `${value}n`
  if (value === undefined) return 'nothing'
  if (typeof value === 'symbol') return value.description ?? 'a symbol'
  if (isScalar(value) || value === null) return String(value)
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list'
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid date' : 'a date'
  if (hasDecimalTag(value)) {
    const digits = (value as { toString(): string }).toString()
    return `the decimal ${digits.length > LONGEST_QUOTE ? `${digits.slice(0, LONGEST_QUOTE)}…` : digits}`
  }
  if (value instanceof Promise) return 'a promise'
  if (isPlainObject(value)) return 'an object'
  return `an instance of ${(value.constructor as { name?: string } | undefined)?.name ?? 'a class'}`
}

/** The reject for a value of the wrong kind. */
export function wrongType(expected: string, value: unknown, path?: string): KeyfoldError {
  const hint = value instanceof Promise ? '; steps never await' : ''
  const reason = `expected ${expected}, got ${describe(value)}${hint}`
  return new KeyfoldError('wrong-type', reason, { path })
}
