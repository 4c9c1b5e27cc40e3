import { ExactDecimal } from '@keyfold/core'
import { isPlainDate, isPlainDecimal, type Plain } from './plain.js'

export const NOT_FINITE = 'NaN or Infinity'

/** The value as JSON, which must be able to hold it. */
export function jsonText(value: Plain): string {
  if (value === null || typeof value === 'bigint') return String(value)
  if (isPlainDecimal(value)) return String(new ExactDecimal(value.units, value.scale))
  if (Array.isArray(value)) return `[${value.map(jsonText).join()}]`
  if (!(value instanceof Map)) return JSON.stringify(value)
  const members = [...value].map(([name, inner]) => `${JSON.stringify(name)}:${jsonText(inner)}`)
  return `{${members.join()}}`
}

/** What there is in the value that JSON cannot hold, as messages name it. */
export function notJsonIn(value: Plain): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : NOT_FINITE
  if (typeof value !== 'object' || value === null || isPlainDecimal(value)) return undefined
  if (isPlainDate(value)) return 'dates'
  if (value instanceof Uint8Array) return 'bytes'
  for (const inner of value.values()) {
    const misfit = notJsonIn(inner)
    if (misfit !== undefined) return misfit
  }
  return undefined
}
