import { fieldNames, isIntegerLike, notedOrder, noteOrder, defineField } from './fields.js'
import type { Fields } from '../kind/kinds.js'

/** The order that a record's fields should have once a round of changes to it is over. */
export class FieldOrder {
  private readonly record: Fields
  private readonly original: string[]
  private readonly appended: string[] = []
  private readonly heirs = new Map<string, string>()

  constructor(record: Fields) {
    this.record = record
    this.original = fieldNames(record)
  }

  append(name: string): void {
    this.appended.push(name)
  }

  /** Gives the place of `name` to `heir`. */
  inherit(name: string, heir: string): void {
    this.heirs.set(name, heir)
  }

  apply(): void {
    const { record } = this
    const wanted = [...this.original.map((name) => this.heirs.get(name) ?? name), ...this.appended]
    const names = [...new Set(wanted)].filter((name) => Object.hasOwn(record, name))
    if (names.some(isIntegerLike) || notedOrder(record) !== undefined) noteOrder(record, names)
    if (this.heirs.size === 0) return
    // Only writing a field anew moves it.
    for (const name of names) {
      const value = record[name]
      Reflect.deleteProperty(record, name)
      defineField(record, name, value)
    }
  }
}
