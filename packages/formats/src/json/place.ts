import { detach } from '../slices.js'
import { needOfField, needOfItems, type Need } from './need.js'
import { literalOf, type Literal, type Scanner } from './scanner.js'
import { Shape } from './shape.js'

/** Reads the object whose `{` is next, or gives `undefined` to give up on the record. */
export type ObjectReader = (scanner: Scanner, levelsLeft: number) => unknown

/**
 * How much more may be learnt of one kind of record. Objects whose names are ids have no shape, and
 * this bounds the time and memory spent to find that out.
 */
class Allowance {
  wantedFields = 4000
  otherFields = 1000
  shapes = 4000
  /** How many places there are. */
  placeCount = 0

  get isSpent(): boolean {
    return this.wantedFields === 0 || this.shapes === 0
  }
}

/** A field of the objects at one place, as it is written there. */
export interface Field {
  readonly name: string
  /**
   * All that stands between the value before and its own, such as `, "city": `, with one character for
   * each byte. That of an object's first field starts with the `{`.
   */
  readonly lead: string
  readonly literal: Literal
  /** How many line feeds the lead holds. */
  readonly lineCount: number
  /** Its position among the fields of its object's place. */
  readonly index: number
  /** The place of its value. */
  readonly place: Place
  /** Some of the fields that have come next. */
  readonly followers: Field[]
  /** How many objects have had it since learning last began, and the first byte of its last value. */
  uses: number
  firstCode: number
}

/**
 * What is known of the values at one place in the records, such as the top or `user.address`. Records
 * of a file mostly have the same fields in the same order, so a name is only compared, and not parsed.
 */
export class Place {
  /** Whether its values are built. Otherwise they are only checked. */
  readonly isWanted: boolean
  /** Tells it from the other places under one top. */
  readonly number: number
  readonly allowance: Allowance
  /** The fields of its objects, by their leads, and some that objects have begun with. */
  readonly fields = new Map<string, Field>()
  readonly firstFields: Field[] = []
  /** The shape of an object before its first field. */
  readonly empty: Shape
  /** Generated code for its usual objects, once they are known. */
  readUsual: ObjectReader | undefined
  /** How many objects it has had since `readUsual` last changed, and how many of them that missed. */
  uses = 0
  misses = 0
  /** How many misses it takes to learn the usual objects anew. */
  patience = 1000
  private readonly need: Need
  private readonly inner = new Map<string, Place>()
  private itemPlace: Place | undefined

  constructor(need: Need, allowance = new Allowance()) {
    this.need = need
    this.allowance = allowance
    this.number = allowance.placeCount++
    this.isWanted = need.length > 0
    this.empty = new Shape(allowance)
  }

  /** The place of the items, where the value is a list. */
  get items(): Place {
    return (this.itemPlace ??= new Place(needOfItems(this.need), this.allowance))
  }

  wants(name: string): boolean {
    return needOfField(this.need, name).length > 0
  }

  /** Adds a field, unless there are too many. */
  addField(name: string, lead: string): Field | undefined {
    const kind = this.wants(name) ? 'wantedFields' : 'otherFields'
    if (this.allowance[kind] === 0) return undefined
    this.allowance[kind]--
    const field: Field = {
      name,
      lead: detach(lead),
      literal: literalOf(lead),
      lineCount: lead.split('\n').length - 1,
      index: this.fields.size,
      place: this.placeOf(name),
      followers: [],
      uses: 0,
      firstCode: 0,
    }
    this.fields.set(field.lead, field)
    return field
  }

  private placeOf(name: string): Place {
    if (!this.inner.has(name))
      this.inner.set(name, new Place(needOfField(this.need, name), this.allowance))
    return this.inner.get(name)!
  }
}
