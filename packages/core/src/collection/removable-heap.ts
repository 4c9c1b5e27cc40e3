/** An item that notes where it lies in its heap. It can be in only one. */
export interface InHeap {
  at: number
}

/** With this many children to a node, most items are leaves, which come and go after one comparison. */
const WIDTH = 8

/** A heap from which any item can be taken out. The item that sorts first is on top. */
export class RemovableHeap<Item extends InHeap> {
  private items: Item[] = []

  constructor(private readonly compare: (a: Item, b: Item) => number) {}

  get size(): number {
    return this.items.length
  }

  get top(): Item | undefined {
    return this.items[0]
  }

  add(item: Item): void {
    // A first push would reserve room for seventeen, and most heaps stay small.
    if (this.items.length === 0) this.items = [item]
    else this.items.push(item)
    this.raise(item, this.items.length - 1)
  }

  remove(item: Item): void {
    const last = this.items.pop()!
    if (last !== item) this.raise(last, this.sink(last, item.at))
  }

  /** All items in order, until the next change. A sorted list is a heap, so the next call finds little to do. */
  sorted(): readonly Item[] {
    const items = this.items.sort(this.compare)
    for (let at = 0; at < items.length; at++) items[at]!.at = at
    return items
  }

  /** Puts the item into the gap at `start`, or as far above it as it belongs. */
  private raise(item: Item, start: number): void {
    let at = start
    while (at > 0) {
      const parent = Math.floor((at - 1) / WIDTH)
      if (this.compare(item, this.items[parent]!) >= 0) break
      this.put(this.items[parent]!, at)
      at = parent
    }
    this.put(item, at)
  }

  /** Moves the gap at `start` down past all that sort before the item, and returns where it is then. */
  private sink(item: Item, start: number): number {
    const { items } = this
    let at = start
    for (let child = WIDTH * at + 1; child < items.length; child = WIDTH * at + 1) {
      const end = Math.min(child + WIDTH, items.length)
      for (let other = child + 1; other < end; other++) {
        if (this.compare(items[other]!, items[child]!) < 0) child = other
      }
      if (this.compare(items[child]!, item) >= 0) break
      this.put(items[child]!, at)
      at = child
    }
    return at
  }

  private put(item: Item, at: number): void {
    this.items[at] = item
    item.at = at
  }
}
