import { Model } from './model.js'
import type { Reach } from './reach.js'
import { ShapeIndex, type ShapeNode } from './shape-index.js'
import { compileTemplate, type Edit, type Trace, type Template } from './template.js'

/** So many records go the plain way before any shape is looked at. A short run ends sooner. */
const FIRST_PAUSE = 64

/** How often a shape has to come before it is compiled. By then the plain way has cost about as much. */
const WORTH_COMPILING = 200

const MOST_TEMPLATES = 128

/**
 * A search that finds no template is wasted time, and takes one from this budget. When the budget is
 * used up, the next `LONG_PAUSE` records go the plain way without a search.
 */
const SEARCH_BUDGET = 20_000
const LONG_PAUSE = 20 * SEARCH_BUDGET

/** A search that finds a template adds this much to the budget, which is about what it saves. */
const GAIN_OF_A_HIT = 4

/** A new or unusual shape takes this much, since many of them mean that shapes seldom repeat. */
const COST_OF_A_NEW_SHAPE = 12

const NO_VALUES: readonly never[] = []

/**
 * Speeds up an edit that depends only on the shape of a record, and on which values are `undefined`.
 *
 * Streams repeat a few shapes, and for one shape an object literal is many times faster than any
 * general copy. So when a shape has come often, the plain edit is run once on a model of it, and
 * what comes out is compiled. The plain edit thus stays the only statement of what a step does. It
 * takes every record of a rare or unusual shape, and every record that it would reject.
 */
export class Rebuilder<Row = unknown> {
  private index: ShapeIndex<Template<Row>> | undefined
  /** What the next record is given to first. */
  private expected: Template<Row>
  /** What the last successful search found. */
  private previous: Template<Row> | undefined
  private templates = 0
  private pauseLeft = FIRST_PAUSE
  private budget = SEARCH_BUDGET
  /** Fits no record, and so sends each to `search`. */
  private readonly searching: Template<Row>

  /** `trace` is run on the model in place of `plain`, if that would look at a placeholder or be lazy. */
  constructor(
    private readonly reach: Reach,
    readonly plain: Edit<Row>,
    private readonly trace: Trace = plain,
  ) {
    const edit: Edit<Row> = (record, values) =>
      (this.search(record, values) ?? plain)(record, values)
    this.expected = this.searching = { fits: () => false, build: plain, edit }
  }

  /** Gives what the plain edit gives. */
  readonly edit: Edit<Row> = (record, values) => this.expected.edit(record, values)

  /** {@link edit} where there are no values. */
  readonly push = (record: unknown): Row => this.expected.edit(record, NO_VALUES)

  /**
   * The compiled edit for this record, if there is one, so that its shape is checked once for many rows.
   * The caller may give it other values than these, as long as there are as many. They are not checked,
   * so this suits only an edit that treats `undefined` like any other value.
   */
  compiledFor(record: unknown, values: readonly unknown[]): Edit<Row> | undefined {
    const { expected } = this
    return expected.fits(record, values) ? expected.build : this.search(record, values)
  }

  private search(record: unknown, values: readonly unknown[]): Edit<Row> | undefined {
    if (this.pauseLeft > 0) {
      this.pauseLeft--
      return undefined
    }
    const node = (this.index ??= new ShapeIndex(this.reach)).find(record, values)
    const template = node && (node.known ?? this.learn(node, record, values))
    if (template?.fits(record, values) !== true) {
      this.spend(node === undefined || node.records === 1 ? COST_OF_A_NEW_SHAPE : 1)
      return undefined
    }
    this.budget = Math.min(this.budget + GAIN_OF_A_HIT, SEARCH_BUDGET)
    // Where shapes alternate, trying the last one first would only add to the search.
    this.expected = template === this.previous ? template : this.searching
    this.previous = template
    return template.build
  }

  private spend(cost: number): void {
    this.budget -= cost
    if (this.budget > 0) return
    this.budget = SEARCH_BUDGET
    this.pauseLeft = LONG_PAUSE
  }

  /** Counts the record, and compiles its shape if that has now come often enough. */
  private learn(
    node: ShapeNode<Template<Row>>,
    record: unknown,
    values: readonly unknown[],
  ): Template<Row> | undefined {
    if (++node.records !== WORTH_COMPILING || this.templates === MOST_TEMPLATES) return undefined
    this.templates++
    this.budget = SEARCH_BUDGET
    const fallbacks = { plain: this.plain, miss: this.searching.edit }
    try {
      node.known = compileTemplate(new Model(record, values, this.reach), this.trace, fallbacks)
    } catch (thrown) {
      // Any other error says that the step rejects such records, or has to see their values.
      if (thrown instanceof SyntaxError) throw thrown
    }
    return node.known
  }
}
