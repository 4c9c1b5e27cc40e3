/** A node that grows past this many items, or children, is cut in two. */
const WIDEST = 64

interface Branch<Item> {
  readonly children: Node<Item>[]
  /** For each child: how many items lie under it, and the first of them. */
  readonly sizes: number[]
  readonly firsts: Item[]
}

type Node<Item> = Item[] | Branch<Item>

/**
 * A list in which an item is found, added or removed at any position in logarithmic time. It is a
 * B-tree that counts its items. A sorted array would move half of them for each that comes out of turn.
 */
export class TreeList<Item> {
  length = 0
  private root: Node<Item> = []

  at(position: number): Item | undefined {
    if (position >= this.length) return undefined
    let node = this.root
    let rest = position
    while (!Array.isArray(node)) {
      let child = 0
      while (rest >= node.sizes[child]!) rest -= node.sizes[child++]!
      node = node.children[child]!
    }
    return node[rest]
  }

  /** How many items pass the test, in a list where all that do come before all that do not. */
  countWhile(test: (item: Item) => boolean): number {
    let node = this.root
    let count = 0
    while (!Array.isArray(node)) {
      const child = Math.max(0, countPassing(node.firsts, test) - 1)
      for (let before = 0; before < child; before++) count += node.sizes[before]!
      node = node.children[child]!
    }
    return count + countPassing(node, test)
  }

  /** The items from `start` up to `end`, which is left out. */
  slice(start = 0, end = this.length): Item[] {
    const items: Item[] = []
    if (start < end) collect(this.root, start, end, items)
    return items
  }

  insertAt(position: number, item: Item): void {
    if (this.length++ === 0) {
      // A first splice would reserve room for seventeen, and most lists stay short.
      this.root = [item]
      return
    }
    const half = insert(this.root, position, item)
    if (half === undefined) return
    const children = [this.root, half]
    this.root = { children, sizes: children.map(sizeOf), firsts: children.map(firstOf) }
  }

  removeAt(position: number): void {
    this.length--
    remove(this.root, position)
    while (!Array.isArray(this.root) && this.root.children.length === 1) {
      this.root = this.root.children[0]!
    }
  }
}

function countPassing<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  // Items mostly come in order, and then belong at the end.
  if (items.length === 0 || test(items[items.length - 1]!)) return items.length
  let low = 0
  let high = items.length - 1
  while (low < high) {
    const middle = (low + high) >>> 1
    if (test(items[middle]!)) low = middle + 1
    else high = middle
  }
  return low
}

function collect<Item>(node: Node<Item>, start: number, end: number, items: Item[]): void {
  if (Array.isArray(node)) {
    for (let at = Math.max(0, start); at < Math.min(end, node.length); at++) items.push(node[at]!)
    return
  }
  for (let child = 0, before = 0; child < node.sizes.length && before < end; child++) {
    const size = node.sizes[child]!
    if (before + size > start) collect(node.children[child]!, start - before, end - before, items)
    before += size
  }
}

/** Returns the node's second half, if it had to be cut in two. */
function insert<Item>(node: Node<Item>, position: number, item: Item): Node<Item> | undefined {
  if (Array.isArray(node)) {
    // For so few items, a loop is quicker than `splice`.
    for (let at = node.length; at > position; at--) node[at] = node[at - 1]!
    node[position] = item
    return node.length > WIDEST ? node.splice(WIDEST / 2) : undefined
  }
  const { children, sizes, firsts } = node
  let child = 0
  let rest = position
  while (rest > sizes[child]!) rest -= sizes[child++]!
  const half = insert(children[child]!, rest, item)
  sizes[child]!++
  if (rest === 0) firsts[child] = item
  if (half === undefined) return undefined
  sizes[child]! -= sizeOf(half)
  children.splice(child + 1, 0, half)
  sizes.splice(child + 1, 0, sizeOf(half))
  firsts.splice(child + 1, 0, firstOf(half))
  if (children.length <= WIDEST) return undefined
  const cut = WIDEST / 2
  return { children: children.splice(cut), sizes: sizes.splice(cut), firsts: firsts.splice(cut) }
}

/** Nodes that shrink are not joined. They go when they are empty, so none is without an item. */
function remove<Item>(node: Node<Item>, position: number): void {
  if (Array.isArray(node)) {
    if (position === 0) node.shift()
    else node.splice(position, 1)
    return
  }
  const { children, sizes, firsts } = node
  let child = 0
  let rest = position
  while (rest >= sizes[child]!) rest -= sizes[child++]!
  if (--sizes[child]! === 0) {
    for (const list of [children, sizes, firsts]) list.splice(child, 1)
    return
  }
  remove(children[child]!, rest)
  if (rest === 0) firsts[child] = firstOf(children[child]!)
}

function sizeOf<Item>(node: Node<Item>): number {
  return Array.isArray(node) ? node.length : node.sizes.reduce((total, size) => total + size)
}

function firstOf<Item>(node: Node<Item>): Item {
  return (Array.isArray(node) ? node : node.firsts)[0]!
}
