import { WIDEST_GENERATED } from '../codegen/compile.js'
import type { Fields } from '../kind/kinds.js'
import type { Reach } from './reach.js'

/** Records with ever new names fill the index, and their shapes then stay unknown. */
const MOST_NODES = 8192

/** A longer list would make a shape of each length, and hardly any would come again. */
const LONGEST_LIST = 16

const END = 0

/** A shape, or the beginning of several. */
export class ShapeNode<Known> {
  /** How many records have had this shape, before it was compiled. */
  records = 0
  known: Known | undefined = undefined
  /** Most nodes have one successor, which is found without a `Map`. */
  firstMark: unknown = undefined
  first: ShapeNode<Known> | undefined = undefined
  others: Map<unknown, ShapeNode<Known>> | undefined = undefined
  /** If the mark that leads here is a name: the reach inside that field. */
  inside: Reach | undefined = undefined
}

/**
 * Tells the shapes of records apart, without allocating for one that has come before. A shape is
 * spelt as a series of marks, which are names, forms and lengths, and these lead through a trie.
 * It overlooks rare differences, such as symbols, which a template's own checks find.
 */
export class ShapeIndex<Known> {
  private readonly root = new ShapeNode<Known>()
  /** Stands for every shape that is unusual, too large or too late, and leads only to itself. */
  private readonly unknown = new ShapeNode<Known>()
  private nodes = 0
  private fieldsLeft = 0

  constructor(private readonly reach: Reach) {}

  /** The node for this shape of record, with these values given or missing. */
  find(record: unknown, values: readonly unknown[]): ShapeNode<Known> | undefined {
    let node = this.root
    for (let index = 0; index < values.length; index++) {
      node = this.next(node, values[index] === undefined)
    }
    this.fieldsLeft = WIDEST_GENERATED
    try {
      node = this.follow(node, record, this.reach)
    } catch {
      return undefined // A getter has thrown. It will again, if the step needs that field.
    }
    return node === this.unknown ? undefined : node
  }

  private follow(start: ShapeNode<Known>, value: unknown, reach: Reach): ShapeNode<Known> {
    // The commonest form leaves no mark.
    if (typeof value !== 'object' && value !== undefined) return start
    const form = reach.formOf(value)
    if (form === 'leaf') return start
    if (form === 'unusual') return this.unknown
    const node = this.next(start, form)
    if (form === 'object') return this.followFields(node, value as Fields, reach)
    return form === 'list' ? this.followItems(node, value as unknown[], reach) : node
  }

  private followFields(start: ShapeNode<Known>, fields: Fields, reach: Reach): ShapeNode<Known> {
    let node = start
    if (reach.only !== undefined) {
      for (const name of reach.only) {
        node = this.next(node, name, reach)
        if (node.inside !== undefined) node = this.follow(node, fields[name], node.inside)
      }
      return node
    }
    for (const name in fields) {
      if (node === this.unknown || --this.fieldsLeft < 0) return this.unknown
      node = node.firstMark === name ? node.first! : this.next(node, name, reach)
      if (node.inside !== undefined) node = this.follow(node, fields[name], node.inside)
    }
    return this.next(node, END)
  }

  private followItems(start: ShapeNode<Known>, items: unknown[], reach: Reach): ShapeNode<Known> {
    this.fieldsLeft -= items.length
    if (items.length > LONGEST_LIST || this.fieldsLeft < 0) return this.unknown
    let node = this.next(start, items.length, reach)
    const { inside } = node
    for (let index = 0; index < items.length; index++) {
      // This may be a hole, which a literal would fill.
      if (items[index] === undefined) return this.unknown
      if (inside !== undefined) node = this.follow(node, items[index], inside)
    }
    return node
  }

  /** `outer` is given with a name or a length, and is the reach of the object or list. */
  private next(node: ShapeNode<Known>, mark: unknown, outer?: Reach): ShapeNode<Known> {
    const found = node.firstMark === mark ? node.first : node.others?.get(mark)
    if (found !== undefined) return found
    if (node === this.unknown || this.nodes === MOST_NODES) return this.unknown
    this.nodes++
    const added = new ShapeNode<Known>()
    added.inside = outer?.inside(typeof mark === 'string' ? mark : undefined)
    if (node.first === undefined) {
      node.firstMark = mark
      node.first = added
    } else (node.others ??= new Map<unknown, ShapeNode<Known>>()).set(mark, added)
    return added
  }
}
