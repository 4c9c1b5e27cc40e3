import type { Key } from './key-index.js'
import { keyText } from './key-text.js'

const DOUBLE = /* @__PURE__ */ new Float64Array(1)
const HALVES = /* @__PURE__ */ new Int32Array(DOUBLE.buffer)

/**
 * A signed 32-bit hash that equal keys share, for hash tables and partitions. No saved state holds
 * it, but the workers of a cluster must agree on it, so a change needs a new cluster protocol.
 */
export function seededHash(key: Key, seed: number): number {
  let hash = seed
  for (let index = 0; index < key.length; index++) {
    const part = key[index]
    if (typeof part === 'number') hash = mixNumber(hash, part)
    else hash = typeof part === 'string' ? mixText(hash, part) : mixOther(hash, keyText(part))
  }
  // Slots and partitions are chosen by the low bits, which this makes depend on all the others.
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  return hash ^ (hash >>> 13)
}

/** A library's value can be the same key as a number or a text, and must then hash as that does. */
function mixOther(hash: number, text: string): number {
  if (text[0] === 'n') return mixNumber(hash, Number(text.slice(1, -1)))
  return mixText(hash, text[0] === 's' ? text.slice(text.indexOf(':') + 1) : text)
}

function mix(hash: number, bits: number): number {
  const product = Math.imul(hash ^ bits, 0x9e3779b1)
  return product ^ (product >>> 15)
}

function mixNumber(hash: number, number: number): number {
  // This takes -0 for 0, and gives every NaN one hash.
  if ((number | 0) === number || number !== number) return mix(hash, number | 0)
  DOUBLE[0] = number
  return mix(mix(hash, HALVES[0]!), HALVES[1]!)
}

function mixText(first: number, text: string): number {
  let hash = mix(first, text.length)
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index))
  return hash
}
