import type { FormatWriting } from '@keyfold/formats/plugin'
import type { ColumnType } from '../column-type.js'
import { annotationOf, scaleOf } from '../read/schema.js'
import { decimalType, inferType } from './infer-type.js'
import { layoutOf, type Layout } from './layout.js'
import { fieldAt, type Plain } from './plain.js'
import { MOST_DIGITS, Shape } from './shape.js'

/**
 * A column that no step wrote. It keeps the first of its types in the inputs that holds all its
 * values. Other inputs may bring values that none holds, and then it is a column like any other.
 */
class TypedShape extends Shape {
  layouts: readonly Layout[]
  /** Why no type could be inferred. That matters only once none of its own is left. */
  private refusal: Error | undefined

  constructor(name: string, types: readonly ColumnType[]) {
    super([name])
    this.layouts = [...types, ...widestDecimal(types)].map((type) => layoutOf(name, type))
  }

  override add(value: Plain): void {
    for (const layout of this.layouts) {
      if (layout.store(value) === undefined)
        this.layouts = this.layouts.filter((other) => other !== layout)
    }
    try {
      if (this.refusal === undefined) super.add(value)
    } catch (error) {
      this.refusal = error as Error
    }
    if (this.refusal !== undefined && this.layouts.length === 0) throw this.refusal
  }
}

/** The schema of one file, or of all the files of a run. It is settled once it has seen every row. */
export class FileSchema extends Shape {
  private readonly writing: FormatWriting

  constructor(writing: FormatWriting) {
    super([])
    this.writing = writing
  }

  settle(): Layout[] {
    const { columns = [], types, warn } = this.writing
    // A typed column is written even if no row has it, as after a left join that found no match. But
    // where the rows have names that were not planned, a step such as `flatten` may have taken it apart.
    const planned = new Set(columns)
    const isWanted = (name: string): boolean => this.fields.has(name) || types?.has(name) === true
    if (this.names.length === 0) this.addNames(columns)
    else if (this.names.every((name) => planned.has(name))) this.addNames(columns.filter(isWanted))
    // Other programs refuse a file without a column.
    if (this.names.length === 0) this.addNames(['value'])
    warnOfMixedZones(this, warn)
    return this.names.map((name) => {
      const shape = this.fields.get(name)!
      const kept = shape instanceof TypedShape ? shape.layouts[0] : undefined
      return kept ?? layoutOf(name, inferType(shape, warn))
    })
  }

  /** Notes the names of a row. Its values are shown to the shapes of its fields. */
  addNames(names: readonly string[]): void {
    this.add(new Map(names.map((name) => [name, null])))
  }

  protected override createField(name: string): Shape {
    const types = this.writing.types?.get(name) as readonly ColumnType[] | undefined
    return types === undefined ? super.createField(name) : new TypedShape(name, types)
  }
}

/** Decimals of several precisions and scales are still decimals. */
function widestDecimal(types: readonly ColumnType[]): ColumnType[] {
  const scales = types.flatMap((type) =>
    type.kind === 'leaf' && annotationOf({ element: type.leaf }) === 'DECIMAL'
      ? [scaleOf(type.leaf)]
      : [],
  )
  const scale = Math.max(...scales)
  return scales.length > 1 && scale <= MOST_DIGITS
    ? [{ kind: 'leaf', leaf: decimalType(scale) }]
    : []
}

function warnOfMixedZones(
  { path, dateKinds, item, fields }: Shape,
  warn: (text: string) => void,
): void {
  if (dateKinds.size > 1 && dateKinds.has('instant')) {
    warn(
      `${fieldAt(path)} has dates both with and without a time zone, and those without are written as UTC; cast it to date, with their timeZone, to settle that`,
    )
  }
  for (const inner of item === undefined ? fields.values() : [item]) warnOfMixedZones(inner, warn)
}
