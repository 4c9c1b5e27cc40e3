import { hashText } from './hash-text.js'
import { keyText, plainPart } from './key-text.js'

/** The parts of a key, one for each `by` selector. A missing part is `null`. */
export type Key = readonly unknown[]

/** Anything that is found by its key. */
export interface Keyed {
  readonly key: Key
}

type Level<Entry> = Map<unknown, Level<Entry> | Entry>

/** V8 refuses more than 2^24 entries in one `Map`, and counts deleted ones until it tidies up. */
const LEVEL_CAPACITY = 2 ** 23

/** V8 hashes longer strings by their length alone, which makes a `Map` of them quadratic. */
const LONGEST_HASHED = 16_383

/**
 * Finds entries by keys of one length, compared by value.
 *
 * Keys made of primitives go through nested native `Map`s, a level for each part, as a
 * hand-written loop would do it. A level is made only when two keys share the parts before it,
 * which keeps many-part keys with few repeats small. All other keys are found by their text.
 */
export class KeyIndex<Entry extends Keyed | number> {
  /** Generated code walks the levels itself, and calls `get` when it misses. */
  readonly root: Level<Entry> = new Map()
  private shards: Map<number, Map<string, Entry>> | undefined
  /** Whether a full level has sent a key of primitives to the shards. */
  private hasOverflowed = false
  private readonly capacity: number
  private readonly keys: readonly Key[]

  /** An entry has its key, or is a position in `keys`: a number costs no object, and no cache miss. */
  constructor(keys: readonly Key[] = [], capacity = LEVEL_CAPACITY) {
    this.keys = keys
    this.capacity = capacity
  }

  get(given: Key): Entry | undefined {
    const key = plainKey(given)
    const isPrimitive = isNative(key)
    const entry = isPrimitive ? this.getNative(key) : undefined
    if (entry !== undefined || (isPrimitive && !this.hasOverflowed)) return entry
    const text = keyText(key, -1)
    return this.shards?.get(shardOf(text))?.get(text)
  }

  /** Adds an entry whose key is not there yet. */
  add(entry: Entry): void {
    const key = this.keyOf(entry)
    if (isNative(key)) {
      if (this.addNative(key, entry)) return
      this.hasOverflowed = true
    }
    const text = keyText(key, -1)
    const number = shardOf(text)
    const shard = (this.shards ??= new Map<number, Map<string, Entry>>()).get(number)
    if (shard === undefined) this.shards.set(number, new Map([[text, entry]]))
    else shard.set(text, entry)
  }

  /** Removes a key that is there. */
  delete(given: Key): void {
    const key = plainKey(given)
    if (isNative(key) && this.getNative(key) !== undefined) {
      return deleteNative(this.root, key, 0)
    }
    const text = keyText(key, -1)
    const number = shardOf(text)
    const shard = this.shards?.get(number)
    if (shard?.delete(text) && shard.size === 0) this.shards?.delete(number)
  }

  private keyOf(entry: Entry): Key {
    return plainKey(typeof entry === 'number' ? this.keys[entry]! : entry.key)
  }

  private getNative(key: Key): Entry | undefined {
    let node = this.root.get(key[0])
    let depth = 1
    while (node instanceof Map) node = node.get(key[depth++])
    if (node === undefined) return undefined
    for (; depth < key.length; depth++)
      if (!isSamePart(key[depth], this.keyOf(node)[depth])) return undefined
    return node
  }

  private addNative(key: Key, entry: Entry): boolean {
    let level = this.root
    for (let depth = 0; ; depth++) {
      const part = key[depth]
      let node = level.get(part)
      if (node === undefined) {
        if (level.size >= this.capacity) return false
        level.set(part, entry)
        return true
      }
      if (!(node instanceof Map)) {
        node = new Map<unknown, Entry>().set(this.keyOf(node)[depth + 1], node)
        level.set(part, node)
      }
      level = node
    }
  }
}

/** A decimal or a 64-bit integer from a library is the same key as the number that it stands for. */
export function plainKey(key: Key): Key {
  return isNative(key) || key.every((part) => plainPart(part) === part) ? key : key.map(plainPart)
}

function isNative(key: Key): boolean {
  for (let index = 0; index < key.length; index++) {
    const part = key[index]
    if (
      typeof part === 'string'
        ? part.length > LONGEST_HASHED
        : typeof part === 'object' && part !== null
    )
      return false
  }
  return true
}

function isSamePart(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b)
}

function shardOf(text: string): number {
  return text.length > LONGEST_HASHED ? hashText(text) : hashText(text) & 15
}

function deleteNative<Entry>(level: Level<Entry>, key: Key, depth: number): void {
  const node = level.get(key[depth])
  if (node instanceof Map) deleteNative(node, key, depth + 1)
  if (!(node instanceof Map) || node.size === 0) level.delete(key[depth])
}
