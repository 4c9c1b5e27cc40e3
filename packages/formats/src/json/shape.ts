import { compileBuilder, type Fields } from '@keyfold/core/internal'

/** What a shape knows of a field. The index is its position among the fields of its place. */
interface Named {
  readonly name: string
  readonly index: number
}

/** With more fields that may come next, their names are probably ids. */
const MOST_BRANCHES = 64

/** The wanted fields that an object has had so far, in order. It gathers their values, and builds it. */
export class Shape {
  /** How many objects it has built since learning last began. */
  uses = 0
  private readonly size: number
  /** The values of the object that is being read. All shapes of one place share them. */
  private readonly values: unknown[]
  /** The shapes that have one more field. */
  private readonly longer: Shape[] = []
  private readonly allowance: { shapes: number }
  private readonly before: Shape | undefined
  private readonly last: Named | undefined
  private builder: ((values: readonly unknown[]) => Fields) | undefined

  constructor(allowance: { shapes: number }, before?: Shape, last?: Named) {
    this.allowance = allowance
    this.before = before
    this.last = last
    this.size = before === undefined ? 0 : before.size + 1
    this.values = before?.values ?? [null]
  }

  /** The shape after one more field, or `undefined` if there are too many, or its name is repeated. */
  add(field: Named, value: unknown): Shape | undefined {
    this.values[this.size] = value
    const { longer } = this
    for (let at = 0; at < longer.length; at++) if (longer[at]!.last === field) return longer[at]
    return this.grow(field)
  }

  build(): Fields {
    this.uses++
    this.builder ??= compileBuilder(this.fields().map(({ name }) => name))
    return this.builder(this.values)
  }

  fields(): Named[] {
    const fields: Named[] = []
    for (let shape = this as Shape; shape.before !== undefined; shape = shape.before)
      fields.push(shape.last!)
    return fields.reverse()
  }

  /** It, and all the shapes that start with its fields. */
  family(): Shape[] {
    const shapes: Shape[] = [this]
    for (const shape of shapes) shapes.push(...shape.longer)
    return shapes
  }

  private grow(field: Named): Shape | undefined {
    const { allowance, longer } = this
    if (allowance.shapes === 0 || longer.length === MOST_BRANCHES) return undefined
    if (this.fields().some(({ name }) => name === field.name)) return undefined
    allowance.shapes--
    longer.push(new Shape(allowance, this, field))
    return longer.at(-1)
  }
}
