/** A binary heap: the item that sorts first is on top. */
export class Heap<Item> {
  /** In heap order. */
  readonly items: Item[] = []
  private readonly compare: (a: Item, b: Item) => number

  constructor(compare: (a: Item, b: Item) => number) {
    this.compare = compare
  }

  get top(): Item | undefined {
    return this.items[0]
  }

  push(item: Item): void {
    const { items } = this
    let index = items.length
    while (index > 0) {
      const parent = (index - 1) >> 1
      if (this.compare(item, items[parent]!) >= 0) break
      items[index] = items[parent]!
      index = parent
    }
    items[index] = item
  }

  pop(): Item | undefined {
    const { top } = this
    const last = this.items.pop()
    if (this.items.length > 0) this.replaceTop(last!)
    return top
  }

  /** A pop and a push in one. Also call it with the top item after changing how that sorts. */
  replaceTop(item: Item): void {
    const { items } = this
    let index = 0
    for (let child = 1; child < items.length; child = index * 2 + 1) {
      if (child + 1 < items.length && this.compare(items[child + 1]!, items[child]!) < 0) child++
      if (this.compare(items[child]!, item) >= 0) break
      items[index] = items[child]!
      index = child
    }
    items[index] = item
  }
}
