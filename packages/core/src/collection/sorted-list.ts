import { TreeList } from './tree-list.js'

/** Objects that stay in order as they come and go, each in logarithmic time. */
export class SortedList<Item extends object> {
  private readonly items = new TreeList<Item>()

  constructor(private readonly compare: (a: Item, b: Item) => number) {}

  get length(): number {
    return this.items.length
  }

  get last(): Item | undefined {
    return this.length === 0 ? undefined : this.at(this.length - 1)
  }

  at(position: number): Item | undefined {
    return this.items.at(position)
  }

  all(): Item[] {
    return this.items.slice()
  }

  add(item: Item): void {
    this.items.insertAt(this.countBefore(item), item)
  }

  /** Removes this very item, which must be there, and not another that ties with it. */
  remove(item: Item): void {
    let position = this.countBefore(item)
    while (position < this.length && this.items.at(position) !== item) position++
    this.items.removeAt(position)
  }

  private countBefore(item: Item): number {
    return this.items.countWhile((other) => this.compare(other, item) < 0)
  }
}
