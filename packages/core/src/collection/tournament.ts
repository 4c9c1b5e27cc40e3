/** Eight numbers fill a cache line. */
const WIDTH = 8

/**
 * The least of some numbers that come and go, each in logarithmic time. It is a tree in one flat list:
 * the numbers are its leaves, and each other node is the least of its children. Unlike a heap it moves
 * no number, and so needs no object for each, and most changes touch two cache lines.
 */
export class Tournament {
  size = 0
  /** The root is at 0, and the children of `node` start at `WIDTH * node + 1`. */
  private nodes: number[] = [Infinity]
  private firstLeaf = 0
  /** How many slots have ever been used. */
  private used = 0
  /** The slot that was freed last, or -1, and the earlier ones. An update thus needs no list. */
  private freed = -1
  private free: number[] | undefined

  /** `Infinity` if there is none. */
  get least(): number {
    return this.nodes[0]!
  }

  /** Returns the number's slot. */
  add(value: number): number {
    const slot = this.freed >= 0 ? this.freed : (this.free?.pop() ?? this.newSlot())
    this.freed = -1
    this.size++
    this.lower(this.firstLeaf + slot, value)
    return slot
  }

  remove(slot: number): void {
    const { nodes } = this
    let node = this.firstLeaf + slot
    const value = nodes[node]!
    nodes[node] = Infinity
    while (node > 0) {
      node = parentOf(node)
      if (nodes[node] !== value) break
      const end = Math.min(WIDTH * (node + 1) + 1, nodes.length)
      let least = Infinity
      for (let child = WIDTH * node + 1; child < end; child++)
        least = Math.min(least, nodes[child]!)
      nodes[node] = least
    }
    this.size--
    if (this.freed >= 0) (this.free ??= []).push(this.freed)
    this.freed = slot
  }

  private lower(leaf: number, value: number): void {
    const { nodes } = this
    nodes[leaf] = value
    for (let node = leaf; node > 0 && value < nodes[parentOf(node)]!; node = parentOf(node)) {
      nodes[parentOf(node)] = value
    }
  }

  private newSlot(): number {
    // The leaves of a level end where those of the next would begin.
    const nextLevel = WIDTH * this.firstLeaf + 1
    if (this.firstLeaf + this.used === nextLevel) {
      const leaves = this.nodes.slice(this.firstLeaf)
      this.firstLeaf = nextLevel
      this.nodes = []
      while (this.nodes.length < nextLevel + leaves.length) this.nodes.push(Infinity)
      leaves.forEach((value, slot) => this.lower(nextLevel + slot, value))
    }
    this.nodes[this.firstLeaf + this.used] = Infinity
    return this.used++
  }
}

function parentOf(node: number): number {
  return (node - 1) >> 3
}
