import type { ParquetWriter } from 'hyparquet-writer'
import { fieldAt, type Plain } from './plain.js'
import type { Shape } from './shape.js'

type SchemaElement = ParquetWriter['schema'][number]

/** How the values of one shape are stored. */
export interface Layout {
  /** Its part of the schema, depth first. */
  readonly elements: SchemaElement[]
  /** A value as the library takes it for that schema. */
  readonly store: (value: Plain | undefined) => unknown
}

type ColumnType = Omit<SchemaElement, 'name'>

const TYPES = {
  nulls: { type: 'INT32', logical_type: { type: 'NULL' } },
  booleans: { type: 'BOOLEAN' },
  floats: { type: 'DOUBLE' },
  integers: { type: 'INT64' },
  // The library writes the newer mark for this type in a way that DuckDB cannot read.
  unsigned: { type: 'INT64', converted_type: 'UINT_64' },
  digits: {
    type: 'FIXED_LEN_BYTE_ARRAY',
    type_length: 16,
    converted_type: 'DECIMAL',
    precision: 38,
    scale: 0,
    logical_type: { type: 'DECIMAL', precision: 38, scale: 0 },
  },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  dates: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  },
  bytes: { type: 'BYTE_ARRAY' },
  json: { type: 'BYTE_ARRAY', logical_type: { type: 'JSON' } },
} satisfies Record<string, ColumnType>

/** `warn` is told of each field that was widened to JSON. */
export function layoutOf(name: string, shape: Shape, warn: (text: string) => void): Layout {
  const { kind, widened } = shape
  if (widened !== undefined) {
    const advice = kind === 'objects' ? '' : '; cast it to one type to get a plain column'
    warn(`${fieldAt(shape.path)} ${widened}, so its values are written as JSON${advice}`)
  }
  // Parquet has no group without fields.
  if (widened !== undefined || (kind === 'objects' && shape.names.length === 0))
    return layout(name, TYPES.json, jsonText)
  if (kind === 'lists') return listLayout(name, layoutOf('element', shape.item!, warn))
  if (kind === 'objects') return structLayout(name, shape, warn)
  if (kind !== 'numbers') return layout(name, TYPES[kind ?? 'nulls'], (value) => value)
  if (shape.hasFloat) return layout(name, TYPES.floats, (value) => value)
  return layout(name, integerType(shape), (value) => BigInt(value as number | bigint))
}

function layout(
  name: string,
  type: ColumnType,
  store: (value: NonNullable<Plain>) => unknown,
  inner: readonly SchemaElement[] = [],
): Layout {
  return {
    elements: [{ name, repetition_type: 'OPTIONAL', ...type }, ...inner],
    store: (value) => (value === null || value === undefined ? null : store(value)),
  }
}

function integerType({ least, most }: Shape): ColumnType {
  if (least >= -(2n ** 63n) && most < 2n ** 63n) return TYPES.integers
  return least === 0n && most < 2n ** 64n ? TYPES.unsigned : TYPES.digits
}

function listLayout(name: string, item: Layout): Layout {
  return layout(
    name,
    { num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
    (list) => (list as Plain[]).map(item.store),
    [{ name: 'list', repetition_type: 'REPEATED', num_children: 1 }, ...item.elements],
  )
}

function structLayout(name: string, shape: Shape, warn: (text: string) => void): Layout {
  const { names } = shape
  const fields = names.map((inner) => layoutOf(inner, shape.fields.get(inner)!, warn))
  const store = (record: NonNullable<Plain>): unknown => {
    // Without a prototype, `__proto__` is a name like any other.
    const struct = Object.create(null) as Record<string, unknown>
    for (const [index, inner] of names.entries())
      struct[inner] = fields[index]!.store((record as Map<string, Plain>).get(inner))
    return struct
  }
  const inner = fields.flatMap(({ elements }) => elements)
  return layout(name, { num_children: names.length }, store, inner)
}

function jsonText(value: Plain): string {
  if (typeof value === 'bigint') return String(value)
  if (Array.isArray(value)) return `[${value.map(jsonText).join()}]`
  if (!(value instanceof Map)) return JSON.stringify(value)
  const members = [...value].map(([name, inner]) => `${JSON.stringify(name)}:${jsonText(inner)}`)
  return `{${members.join()}}`
}
