import { KeyIndex, type Key, type Keyed } from './key-index.js'

interface Link<Entry> extends Keyed {
  readonly entry: Entry
  seenAt: number
  older: Link<Entry> | undefined
  newer: Link<Entry> | undefined
}

/** Entries by key, in the order they were last seen, so that the stalest is found at once. */
export class ExpiringIndex<Entry extends Keyed> {
  size = 0
  private readonly index = new KeyIndex<Link<Entry>>()
  private oldest: Link<Entry> | undefined
  private newest: Link<Entry> | undefined

  /** When the stalest entry was last seen. */
  get oldestSeenAt(): number | undefined {
    return this.oldest?.seenAt
  }

  get(key: Key): Entry | undefined {
    return this.index.get(key)?.entry
  }

  /** Adds the entry, or notes that its key was seen again. */
  touch(entry: Entry, now: number): void {
    let link = this.index.get(entry.key)
    if (link === undefined) {
      link = { key: entry.key, entry, seenAt: now, older: undefined, newer: undefined }
      this.index.add(link)
      this.size++
    } else this.unlink(link)
    link.seenAt = now
    link.older = this.newest
    link.newer = undefined
    if (this.newest === undefined) this.oldest = link
    else this.newest.newer = link
    this.newest = link
  }

  /** Removes the stalest entry, if it was last seen at `time` or before. */
  takeSeenBy(time: number): Entry | undefined {
    const link = this.oldest
    if (link === undefined || link.seenAt > time) return undefined
    this.unlink(link)
    this.index.delete(link.key)
    this.size--
    return link.entry
  }

  /** Removes every entry that was last seen at `time` or before. */
  dropSeenBy(time: number): void {
    while (this.takeSeenBy(time) !== undefined);
  }

  /** Each entry and when it was last seen, stalest first. */
  *[Symbol.iterator](): Generator<[Entry, number]> {
    for (let link = this.oldest; link !== undefined; link = link.newer) {
      yield [link.entry, link.seenAt]
    }
  }

  private unlink({ older, newer }: Link<Entry>): void {
    if (older === undefined) this.oldest = newer
    else older.newer = newer
    if (newer === undefined) this.newest = older
    else newer.older = older
  }
}
