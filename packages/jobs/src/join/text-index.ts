/** A slot is four numbers: the hash of a text, its value plus one, and where its characters start and end. */
const SLOT = 4

/**
 * A map from texts to whole numbers, in two typed arrays. A `Map` follows several pointers into the heap
 * for each lookup, and waiting for that memory was a quarter of a join's time.
 */
export class TextIndex {
  private slots = new Int32Array(16 * SLOT)
  private characters = new Uint16Array(256)
  private length = 0
  private count = 0
  /** Unknown to whoever made the file, so that its keys cannot be chosen to collide. */
  private readonly seed = (Math.random() * 2 ** 32) | 0

  get arrays(): readonly unknown[] {
    return [this.slots, this.characters]
  }

  /** The value of a text, or -1. */
  get(text: string): number {
    const { slots, characters } = this
    const hash = this.hashOf(text)
    const mask = slots.length - 1
    for (let at = (hash * SLOT) & mask; slots[at + 1] !== 0; at = (at + SLOT) & mask) {
      const start = slots[at + 2]!
      if (slots[at] !== hash || slots[at + 3]! - start !== text.length) continue
      let same = 0
      while (same < text.length && characters[start + same] === text.charCodeAt(same)) same++
      if (same === text.length) return slots[at + 1]! - 1
    }
    return -1
  }

  /** Adds a text that is not there yet. All texts together must have fewer than 2^31 characters. */
  add(text: string, value: number): void {
    const start = this.length
    this.length += text.length
    if (this.length > this.characters.length) {
      const larger = new Uint16Array(2 * this.length)
      larger.set(this.characters)
      this.characters = larger
    }
    for (let at = 0; at < text.length; at++) this.characters[start + at] = text.charCodeAt(at)
    if (2 * SLOT * ++this.count > this.slots.length) this.grow()
    this.put(this.hashOf(text), value + 1, start, this.length)
  }

  private grow(): void {
    const old = this.slots
    this.slots = new Int32Array(2 * old.length)
    for (let at = 0; at < old.length; at += SLOT)
      if (old[at + 1] !== 0) this.put(old[at]!, old[at + 1]!, old[at + 2]!, old[at + 3]!)
  }

  private put(hash: number, value: number, start: number, end: number): void {
    const { slots } = this
    const mask = slots.length - 1
    let at = (hash * SLOT) & mask
    while (slots[at + 1] !== 0) at = (at + SLOT) & mask
    slots[at] = hash
    slots[at + 1] = value
    slots[at + 2] = start
    slots[at + 3] = end
  }

  private hashOf(text: string): number {
    let hash = this.seed
    for (let at = 0; at < text.length; at++) {
      hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1)
      hash ^= hash >>> 15
    }
    return hash >>> 4
  }
}
