import { expected } from './check.js'

/** Bytes, or a number and a unit: `'64kb'`, `'256mb'`, `'2gb'`. Units are powers of 1,024. */
export type Size = number | string

export function readSize(option: string, value: unknown): number {
  const text = typeof value === 'number' ? String(value) : value
  const match = typeof text === 'string' ? /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/i.exec(text) : null
  const power = ['', 'k', 'm', 'g'].indexOf(match?.[2]?.toLowerCase() ?? '')
  const bytes = Math.floor(Number(match?.[1]) * 1024 ** power)
  if (!(bytes >= 1)) throw expected(option, 'a size such as "256mb"', value)
  return bytes
}
