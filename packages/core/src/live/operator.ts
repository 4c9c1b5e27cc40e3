import { empty } from '../collection/empty.js'
import type { Place } from './place.js'

/**
 * What takes the rows at one point of a view. It knows each row by the entry that it made of it, and an
 * update is the removal of one entry and the addition of another.
 */
export interface Receiver<Entry extends object = object> {
  /** About how many bytes it keeps for an entry, beside the values that the input has too. */
  readonly entryBytes: number
  /** Throws to reject the row, and changes nothing. `name` is the row's name for as long as it exists. */
  read(value: unknown, place: Place, name: string): Entry
  /** Neither of these rejects. An entry that was removed may be added again. */
  add(entry: Entry): void
  remove(entry: Entry): void
  /**
   * Does both, if it has a quicker way, and returns the entry that it now has. That may be `before`
   * with the content of `after`, which then has the former content.
   */
  replace?(before: Entry, after: Entry): Entry
}

/** What a view runs in place of a stage that keeps state. */
export interface Operator<Entry extends object = object> extends Receiver<Entry> {
  /**
   * Brings its rows in line with its entries, once a transaction has added and removed all of them. It
   * may throw a reject at any point, and must then remember the work that is left. The view puts the
   * input back and calls it again, which restores its former rows.
   */
  settle(): void
}

/** What waits to be settled. */
export interface Due {
  isDue: boolean
}

/** The things that an operator has yet to settle, each once. One stays until it has been settled. */
export class DueList<Item extends Due> {
  private readonly items: Item[] = []

  constructor(private readonly settleOne: (item: Item) => void) {}

  add(item: Item): void {
    if (item.isDue) return
    item.isDue = true
    this.items.push(item)
  }

  settle(): void {
    const { items } = this
    // In the order of their coming, since a later operator does best with rows that are in order.
    for (let index = 0; index < items.length; index++) {
      const item = items[index]!
      if (!item.isDue) continue
      this.settleOne(item)
      item.isDue = false
    }
    empty(items)
  }
}
