import { detach } from '../slices.js'

const SLOT_BITS = 12
const LONGEST = 32

/** It stops trying once misses are this far ahead of hits. */
const PATIENCE = 8192

/**
 * Gives a column's repeated cells as one string each. That saves making the string, and a `Map`
 * hashing and comparing it, which together cost more than scanning the row.
 */
export class Interner {
  private known: (string | undefined)[] | undefined
  private credit = PATIENCE

  /** The text from `start` to `end`, which is not empty. `codes` are its UTF-16 code units. */
  slice(text: string, codes: Uint16Array, start: number, end: number): string {
    const length = end - start
    if (length > LONGEST || this.credit < 0) return detach(text.slice(start, end))
    let hash = 0
    for (let index = start; index < end; index++) hash = (Math.imul(hash, 31) + codes[index]!) | 0
    const slot = Math.imul(hash, 0x9e3779b1) >>> (32 - SLOT_BITS)
    const known = (this.known ??= Array<string | undefined>(1 << SLOT_BITS).fill(undefined))
    const candidate = known[slot]
    let same = 0
    if (candidate?.length === length) {
      while (same < length && candidate.charCodeAt(same) === codes[start + same]) same++
    }
    this.credit = same === length ? Math.min(PATIENCE, this.credit + 1) : this.credit - 1
    return same === length ? candidate! : (known[slot] = detach(text.slice(start, end)))
  }
}
