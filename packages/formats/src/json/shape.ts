import { compileBuilder, type Fields } from '@keyfold/core/internal'
import { literalOf, type Literal, type Scanner } from './scanner.js'

/** The fields to build, each as the names that lead to it. No names at all mean every field. */
type Paths = readonly (readonly string[])[]

/** Reads an object's first fields, and gives the shape that they make; `undefined` to give up. */
export type UsualFields = (scanner: Scanner, levelsLeft: number) => Shape | undefined

/** Objects whose names are ids have no shape. These bound the time and memory spent to find that out. */
const MOST_SHAPES = 4000
const MOST_BRANCHES = 64

/** What is known of the objects at one place in the records, such as the top or `user.address`. */
export class Place {
  /** The shape of an object before its first field. */
  readonly empty: Shape = new Shape(this)
  /** The wanted values of the object that is being read here. */
  readonly values: unknown[] = [null]
  /** How many more shapes the places under one top may have. */
  readonly allowance: { left: number }
  usualFields: UsualFields | undefined
  private readonly needed: Paths
  private readonly inner = new Map<string, Place | undefined>()
  private itemPlace: Place | undefined

  constructor(needed: Paths, allowance = { left: MOST_SHAPES }) {
    this.needed = needed
    this.allowance = allowance
  }

  /** The place of a field's value, if any of it is needed. */
  placeOf(name: string): Place | undefined {
    if (!this.inner.has(name)) {
      const paths = this.needed.some((path) => path.length === 0)
        ? [[]]
        : this.needed.filter(([first]) => first === name).map((path) => path.slice(1))
      this.inner.set(name, paths.length === 0 ? undefined : new Place(paths, this.allowance))
    }
    return this.inner.get(name)
  }

  /** The place of the items, where the value is a list. They are built whole. */
  get items(): Place {
    return (this.itemPlace ??= new Place([[]], this.allowance))
  }
}

/** One more field after a shape. */
export interface Branch {
  readonly name: string
  /** The name as it was written, with its quotes and colon. */
  readonly spelling: string
  /** The same for a faster comparison, if it is ASCII. */
  readonly literal: Literal | undefined
  /** Where its value is read. A field that is not needed has none. */
  readonly place: Place | undefined
  readonly shape: Shape
}

/**
 * The names of an object's fields so far, with the names that have been seen to follow. Records of a
 * file mostly have the same fields in the same order, so a name is only compared, and not parsed.
 */
export class Shape {
  readonly place: Place
  readonly branches: Branch[] = []
  /** How many of its fields are wanted. */
  readonly valueCount: number
  /** How many objects have ended with it. */
  uses = 0
  private readonly before: Shape | undefined
  private builder: ((values: readonly unknown[]) => Fields) | undefined

  constructor(place: Place, before?: Shape, isWanted = false) {
    this.place = place
    this.before = before
    this.valueCount = (before?.valueCount ?? 0) + Number(isWanted)
  }

  /** Adds a branch, unless there are too many, or the name is repeated. */
  grow(name: string, spelling: string): Branch | undefined {
    const { allowance } = this.place
    if (allowance.left === 0 || this.branches.length === MOST_BRANCHES) return undefined
    if (this.path().some((branch) => branch.name === name)) return undefined
    allowance.left--
    const literal = /^[ -~]{4,}$/.test(spelling) ? literalOf(spelling) : undefined
    const place = this.place.placeOf(name)
    const shape = new Shape(this.place, this, place !== undefined)
    const branch = { name, spelling, literal, place, shape }
    this.branches.push(branch)
    return branch
  }

  /** The object of this shape that has the place's values. */
  build(): Fields {
    this.builder ??= compileBuilder(this.path().flatMap(({ name, place }) => (place ? name : [])))
    return this.builder(this.place.values)
  }

  /** The branches that lead to it. */
  path(): Branch[] {
    const path: Branch[] = []
    for (let shape = this as Shape; shape.before !== undefined; shape = shape.before)
      path.push(shape.before.branches.find((branch) => branch.shape === shape)!)
    return path.reverse()
  }
}
