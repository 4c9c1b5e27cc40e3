import { fieldsOf } from '@keyfold/formats/plugin'
import { checkText, plainRow, toPlain, type Plain } from './plain.js'

/** One field of a batch of rows. If its kind is `text`, it may still have halves of surrogate pairs. */
export type Column = {
  readonly name: string
  /** For each row: 1 if it has a value, and 0 if that is missing or `null`. */
  readonly presence: Uint8Array
} & (
  | { readonly kind: 'numbers'; readonly values: readonly number[] }
  | { readonly kind: 'text'; readonly values: readonly string[] }
  | { readonly kind: 'other'; readonly values: readonly Plain[] }
)

/** A field, and what the present batch has of it. */
interface Gathering {
  readonly name: string
  presence: Uint8Array
  values: unknown[]
}

/** A value that has been made plain together with its row. */
class Converted {
  constructor(readonly plain: Plain) {}
}

const NO_ROWS = new Uint8Array(0)

/** Turns batches of rows into columns. */
export class Transposer {
  private readonly byName = new Map<string, Gathering>()
  /** The fields of the last row. Most rows have the same, which saves looking them up. */
  private readonly expected: (Gathering | undefined)[] = []
  private gathered: Gathering[] = []
  private rowCount = 0

  /** `onNames` is given the names of each row that has a new one, in their order. */
  constructor(private readonly onNames?: (names: readonly string[]) => void) {}

  /** The columns in which these rows have any value. */
  columnsOf(rows: readonly unknown[]): Column[] {
    this.rowCount = rows.length
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index]
      if (isOrdinaryRecord(row)) this.addRecord(row, index)
      else this.addAnyRow(row, index)
    }
    const columns = this.gathered.map(columnOf)
    for (const field of this.gathered) {
      field.presence = NO_ROWS
      field.values = []
    }
    this.gathered = []
    return columns
  }

  /** Gives the same as `addAnyRow`, without a copy of the record. */
  private addRecord(record: Record<string, unknown>, index: number): void {
    const { expected } = this
    let position = 0
    for (const name in record) {
      const value = record[name]
      if (value === undefined) continue
      let field = expected[position]
      if (field?.name !== name) {
        if (!this.byName.has(name)) this.learn(definedNames(record))
        field = expected[position] = this.byName.get(name)
      }
      position++
      if (field !== undefined && value !== null) this.addValue(field, index, value)
    }
  }

  private addAnyRow(row: unknown, index: number): void {
    const record = plainRow(row)
    const names = [...record.keys()]
    if (!names.every((name) => this.byName.has(name))) this.learn(names)
    for (const [name, plain] of record) {
      const value = typeof plain === 'object' ? new Converted(plain) : plain
      if (plain !== null) this.addValue(this.byName.get(name)!, index, value)
    }
  }

  private addValue(field: Gathering, index: number, value: unknown): void {
    if (field.presence === NO_ROWS) {
      field.presence = new Uint8Array(this.rowCount)
      this.gathered.push(field)
    }
    field.presence[index] = 1
    field.values.push(value)
  }

  private learn(names: readonly string[]): void {
    for (const name of names) {
      if (this.byName.has(name)) continue
      this.byName.set(checkText(name, []), { name, presence: NO_ROWS, values: [] })
    }
    this.onNames?.(names)
  }
}

function isOrdinaryRecord(row: unknown): row is Record<string, unknown> {
  return (
    typeof row === 'object' &&
    row !== null &&
    !('toJSON' in row || Symbol.iterator in row || Symbol.toStringTag in row) &&
    Object.getPrototypeOf(row) === Object.prototype
  )
}

function definedNames(record: object): string[] {
  return fieldsOf(record).flatMap(([name, value]) => (value === undefined ? [] : [name]))
}

function columnOf({ name, presence, values }: Gathering): Column {
  if (values.every((value) => typeof value === 'number'))
    return { name, presence, kind: 'numbers', values }
  if (values.every((value) => typeof value === 'string'))
    return { name, presence, kind: 'text', values }
  const path = [name]
  const plain = values.map((value) =>
    value instanceof Converted ? value.plain : toPlain(value, path),
  )
  return { name, presence, kind: 'other', values: plain }
}
