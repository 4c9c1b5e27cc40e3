import { keyText, plainPart } from './key-text.js'

const BITS = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8))

/**
 * A hash of 52 bits that is equal for equal keys, on every machine and in every release: saved
 * sketches hold it. Text and numbers are hashed as they are, without building their key text.
 */
export function hashKey(key: unknown): number {
  const plain = plainPart(key)
  if (typeof plain === 'string') return hashUnits(plain, 1)
  if (typeof plain !== 'number' || Number.isNaN(plain)) return hashUnits(keyText(plain), 2)
  BITS.setFloat64(0, plain + 0) // Adding zero turns -0 into 0.
  return finish(mix(BITS.getInt32(0) ^ 0x3c6ef372), BITS.getInt32(4))
}

/** Two lanes of 32 bits, each stirred in its own way, so that both rarely collide at once. */
function hashUnits(text: string, seed: number): number {
  let left = seed
  let right = text.length
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index)
    left = Math.imul(left ^ unit, 0x9e3779b1)
    left ^= left >>> 15
    right = Math.imul(right + unit, 0x85ebca77)
    right ^= right >>> 13
  }
  return finish(left, right)
}

/** Makes every bit of the result depend on every bit of both lanes. */
function finish(left: number, right: number): number {
  const first = mix(left + mix(right))
  const second = mix(right ^ mix(first + 0x27d4eb2f))
  return (first >>> 0) * 2 ** 20 + (second >>> 12)
}

function mix(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b)
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35)
  return twice ^ (twice >>> 16)
}
