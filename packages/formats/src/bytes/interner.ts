import type { ByteChunk } from './byte-chunk.js'

/** A slot is eight words: the length of a text in bytes, and then the bytes. */
const SLOT = 8
const LONGEST = 4 * (SLOT - 1)
const FEWEST_SLOTS = 128
const MOST_SLOTS = 32 * 1024

/** It stops trying once misses are this far ahead of hits. */
const PATIENCE = 8192

/**
 * Gives the repeated texts of one column or field as one string each, found by their bytes. That saves
 * making the string, and a `Map` hashing and comparing it, which together cost more than finding it did.
 */
export class Interner {
  private slots = new Int32Array(0)
  private texts: string[] = []
  private count = 0
  private credit = PATIENCE

  /**
   * The same as `chunk.text(start, end)`, for a text that is not empty. Generated code passes the
   * chunk's `view` itself, since it has that as a constant, which is faster to read.
   */
  text(chunk: ByteChunk, start: number, end: number, view = chunk.view): string {
    const length = end - start
    if (length > LONGEST || this.credit < 0) return chunk.text(start, end)
    if (this.count === 0) this.startAnew(FEWEST_SLOTS)

    const { slots } = this
    const wholeWords = (length - 1) >> 2
    // Shifting drops the bytes that lie beyond the end.
    const lastWord = view.getInt32(start + 4 * wholeWords, true) << (-8 * length)
    let hash = Math.imul(lastWord ^ (lastWord >>> 15), 0x9e3779b1)
    for (let word = 0; word < wholeWords; word++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(start + 4 * word, true), 0x9e3779b1)

    const mask = slots.length - 1
    let at = ((hash >>> 17) * SLOT) & mask
    for (; slots[at] !== 0; at = (at + SLOT) & mask) {
      if (slots[at] !== length || slots[at + 1] !== lastWord) continue
      let word = 0
      while (word < wholeWords && slots[at + 2 + word] === view.getInt32(start + 4 * word, true))
        word++
      if (word < wholeWords) continue
      if (this.credit < PATIENCE) this.credit++
      return this.texts[at / SLOT]!
    }
    return this.add(chunk, start, end, at, lastWord)
  }

  private add(chunk: ByteChunk, start: number, end: number, at: number, lastWord: number): string {
    const { slots, texts } = this
    const text =
      texts.length < MOST_SLOTS ? internalized(chunk.text(start, end)) : chunk.text(start, end)
    // A small table is kept nearly empty, so that most searches end at their first slot.
    const room = texts.length / (texts.length < MOST_SLOTS ? 8 : 2)
    if (--this.credit < 0) this.startAnew(0)
    else if (this.count < room) {
      slots[at] = end - start
      slots[at + 1] = lastWord
      for (let word = 0; start + 4 * word + 4 < end; word++)
        slots[at + 2 + word] = chunk.view.getInt32(start + 4 * word, true)
      texts[at / SLOT] = text
      this.count++
    } else if (texts.length < MOST_SLOTS) this.startAnew(4 * texts.length)
    return text
  }

  /** Texts that still come are soon known again, so they are not carried over into a larger table. */
  private startAnew(slotCount: number): void {
    this.slots = new Int32Array(slotCount * SLOT)
    this.texts = Array<string>(slotCount).fill('')
    this.count = 1
  }
}

/**
 * V8 keeps one copy of each text that names a field. That copy is also what `JSON.parse` gives for a
 * short text, so a key that came by another way is then still the same string, and compares at once.
 */
export function internalized(text: string): string {
  const names = Object.create(null) as Record<string, null>
  names[text] = null
  return Object.keys(names)[0]!
}
