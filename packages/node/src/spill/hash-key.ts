import { hashText, keyText, type Key } from '@keyfold/core/internal'

const float = new Float64Array(1)
const halves = new Uint32Array(float.buffer)

/** A hash that equal keys share. It is several times faster than hashing their `keyText`. */
export function hashKey(key: Key, seed: number): number {
  let hash = seed
  for (const part of key) hash = hashPart(part, hash)
  return hash >>> 0
}

function hashPart(part: unknown, seed: number): number {
  if (typeof part === 'string') return hashText(part, seed)
  if (typeof part === 'number') return hashNumber(part, seed)
  // A library's value can be the same key as a number or a text, and must then hash as that does.
  const text = keyText(part)
  if (text.startsWith('n')) return hashNumber(Number(text.slice(1, -1)), seed)
  return hashText(text.startsWith('s') ? text.slice(text.indexOf(':') + 1) : text, seed)
}

function hashNumber(value: number, seed: number): number {
  // Zero and NaN each have several patterns of bits.
  float[0] = value || 0
  return mix(mix(seed ^ halves[0]!) + halves[1]!)
}

function mix(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x7feb352d)
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b)
  return hash ^ (hash >>> 16)
}
