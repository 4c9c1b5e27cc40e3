import type { SchemaElement } from 'hyparquet'
import { annotationOf } from '../read/schema.js'
import type { Vector } from './block.js'
import { ByteList, viewOf } from './byte-list.js'
import { physicalOf, setInt64, type Physical } from './physical.js'

/** The place of a leaf in the schema. */
export interface Levels {
  readonly path: readonly string[]
  /** How many of the fields on its path may be missing, and how many are repeated. */
  readonly definition: number
  readonly repetition: number
}

/** Gathers the entries of one leaf in one row group. */
export class Chunk {
  readonly physical: Physical
  readonly definitions = new ByteList()
  /** Empty unless the leaf lies in a list. */
  readonly repetitions = new ByteList()
  /** The entries that are not missing, in the plain encoding, and their number. */
  readonly values = new ByteList()
  count = 0
  /** Where the values are ordered as numbers: their bounds, and how many are NaN. */
  least: number | bigint = Infinity
  most: number | bigint = -Infinity
  notNumbers = 0

  constructor(
    readonly element: SchemaElement,
    readonly levels: Levels,
  ) {
    this.physical = physicalOf(element)
  }

  /** `definition` says how much of the path to a `null` is there. */
  add(stored: unknown, repetition: number, definition: number): void {
    if (this.levels.repetition > 0) this.repetitions.addByte(repetition)
    this.definitions.addByte(stored === null ? definition : this.levels.definition)
    if (stored === null) return
    this.physical.put(this.values, stored as never)
    this.count++
    if (this.physical.order !== 'numbers') return
    const number = typeof stored === 'boolean' ? Number(stored) : (stored as number | bigint)
    if (number < this.least) this.least = number
    if (number > this.most) this.most = number
    if (Number.isNaN(number)) this.notNumbers++
  }

  /** Adds rows that lack this leaf's whole column. */
  addMissing(rows: number): void {
    if (this.levels.repetition > 0) this.repetitions.addRepeated(0, rows)
    this.definitions.addRepeated(0, rows)
  }

  /**
   * The fast path for a column that is a leaf: it takes text or numbers without making values of them.
   * Says whether the vector has a form that it can take.
   */
  addVector({ form, presence, bytes, count }: Vector): boolean {
    const { element } = this
    const annotation = annotationOf({ element })
    const isInteger =
      element.type === 'INT64' && (annotation === undefined || /^U?INT/.test(annotation))
    if (form === 'text' && (annotation === 'STRING' || annotation === 'UTF8'))
      this.values.add(bytes)
    else if (form === 'numbers' && (isInteger || element.type === 'DOUBLE'))
      this.addNumbers(viewOf(bytes), count, isInteger)
    else return false
    if (presence === undefined) this.definitions.addRepeated(1, count)
    else this.definitions.add(presence)
    this.count += count
    return true
  }

  private addNumbers(numbers: DataView, count: number, isInteger: boolean): void {
    const start = this.values.extend(8 * count)
    const { view } = this.values
    let least = Infinity
    let most = -Infinity
    for (let offset = 0; offset < 8 * count; offset += 8) {
      const number = numbers.getFloat64(offset, true)
      if (isInteger) setInt64(view, start + offset, number)
      else view.setFloat64(start + offset, number, true)
      if (number < least) least = number
      if (number > most) most = number
      if (Number.isNaN(number)) this.notNumbers++
    }
    if (least < this.least) this.least = least
    if (most > this.most) this.most = most
  }
}
