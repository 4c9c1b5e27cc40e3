import { formatPath } from '@keyfold/core'
import {
  fieldEntries,
  hasFields,
  hasToJSON,
  isMissing,
  isObject,
  isScalar,
  leavesOf,
  spellLeaf,
} from '@keyfold/core/internal'
import { toJsonText } from './json-text.js'

/**
 * A row as named cells. Nested values are flattened to paths, but a field's own name stays as it is,
 * so that a CSV file keeps its header. A row that is no object has the one field `value`.
 */
export function cellsOf(row: unknown): [name: string, value: unknown][] {
  const record = hasFields(row) && !hasToJSON(row) ? row : { value: row }
  const fields = fieldEntries(record)
  if (!fields.some(([, value]) => isObject(value))) return fields
  const cells = leavesOf(record, ([name, ...rest]) =>
    spellLeaf(rest, '.', name === '' && rest.length > 0 ? '[""]' : (name as string)),
  )
  // A field named "a.b" beside a nested a.b: only full quoting keeps the two apart.
  return new Set(cells.map(([name]) => name)).size === cells.length
    ? cells
    : leavesOf(record, formatPath)
}

/** What a cell shows. */
export function cellText(value: unknown): string {
  if (isScalar(value)) return String(value)
  if (isMissing(value)) return ''
  const json = isObject(value) && hasToJSON(value) ? value.toJSON() : undefined
  return typeof json === 'string' ? json : toJsonText(value)
}

/** The columns of rows that need not all have the same fields. */
export class ColumnSet {
  /** In first-seen order. A column's place here is its number. */
  readonly names: string[] = []
  private readonly numbers = new Map<string, number>()
  /** For each column, those that were first seen just before it. Under -1, those seen last. */
  private readonly before = new Map<number, number[]>()

  /** The numbers of a row's columns. */
  add(cells: readonly (readonly [string, unknown])[]): number[] {
    let fresh: number[] = []
    const numbers = cells.map(([name]) => {
      let number = this.numbers.get(name)
      if (number === undefined) {
        this.numbers.set(name, (number = this.names.push(name) - 1))
        fresh.push(number)
      } else if (fresh.length > 0) {
        this.placeBefore(number, fresh)
        fresh = []
      }
      return number
    })
    if (fresh.length > 0) this.placeBefore(-1, fresh)
    return numbers
  }

  /** The columns' numbers in the pipeline's order: one that the first rows lacked is still in its place. */
  order(): number[] {
    const reversed: number[] = []
    const stack = [...(this.before.get(-1) ?? [])]
    for (let number = stack.pop(); number !== undefined; number = stack.pop()) {
      reversed.push(number)
      for (const earlier of this.before.get(number) ?? []) stack.push(earlier)
    }
    return reversed.reverse()
  }

  private placeBefore(number: number, fresh: readonly number[]): void {
    const placed = this.before.get(number) ?? []
    for (const each of fresh) placed.push(each)
    this.before.set(number, placed)
  }
}
