import { Model } from './model.js'
import type { Reach } from './reach.js'
import { ShapeIndex, type ShapeNode } from './shape-index.js'
import { compileTemplate, type Edit, type Rehearse, type Template } from './template.js'

/** So many records go the plain way before any shape is looked at. A short run ends sooner. */
const FIRST_REST = 64

/** How often a shape has to come before it is compiled. By then the plain way has cost about as much. */
const WORTH_COMPILING = 200

const MOST_TEMPLATES = 128

/** After this many searches that found no template, and too few that did, searching rests. */
const PATIENCE = 20_000
const LONG_REST = 20 * PATIENCE

/** A search that finds a template saves about as much as this many vain ones cost. */
const WORTH_OF_A_FIND = 4

/** A search that finds no shape, or a new one, counts for more: many such mean that shapes seldom repeat. */
const COST_OF_A_STRANGER = 12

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
  private previous: Template<Row> | undefined
  private templates = 0
  private restLeft = FIRST_REST
  private patience = PATIENCE
  private readonly searching: Template<Row>

  constructor(
    private readonly reach: Reach,
    readonly plain: Edit<Row>,
    private readonly rehearse: Rehearse = plain,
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
   * The compiled edit for this record, if there is one. It saves checking the shape for each of many
   * rows, and takes as many values as are given here. The edit must not care if they are `undefined`.
   */
  compiledFor(record: unknown, values: readonly unknown[]): Edit<Row> | undefined {
    const { expected } = this
    return expected.fits(record, values) ? expected.build : this.search(record, values)
  }

  private search(record: unknown, values: readonly unknown[]): Edit<Row> | undefined {
    if (this.restLeft > 0) {
      this.restLeft--
      return undefined
    }
    const node = (this.index ??= new ShapeIndex(this.reach)).find(record, values)
    const template = node && (node.known ?? this.count(node, record, values))
    if (template?.fits(record, values) !== true) {
      this.losePatience(node === undefined || node.sightings === 1 ? COST_OF_A_STRANGER : 1)
      return undefined
    }
    this.patience = Math.min(this.patience + WORTH_OF_A_FIND, PATIENCE)
    // Where shapes alternate, trying the last one first would only add to the search.
    this.expected = template === this.previous ? template : this.searching
    this.previous = template
    return template.build
  }

  private losePatience(cost: number): void {
    this.patience -= cost
    if (this.patience > 0) return
    this.patience = PATIENCE
    this.restLeft = LONG_REST
  }

  private count(
    node: ShapeNode<Template<Row>>,
    record: unknown,
    values: readonly unknown[],
  ): Template<Row> | undefined {
    if (++node.sightings !== WORTH_COMPILING || this.templates === MOST_TEMPLATES) return undefined
    this.templates++
    this.patience = PATIENCE
    const fallbacks = { plain: this.plain, miss: this.searching.edit }
    try {
      node.known = compileTemplate(new Model(record, values, this.reach), this.rehearse, fallbacks)
    } catch (thrown) {
      // Any other error says that the step rejects such records, or has to see their values.
      if (thrown instanceof SyntaxError) throw thrown
    }
    return node.known
  }
}
