import { TEXT, type ColumnType, type LeafType } from '../column-type.js'
import { fieldAt } from './plain.js'
import { MOST_DIGITS, type Shape } from './shape.js'

const LEAVES = {
  nulls: { type: 'INT32', logical_type: { type: 'NULL' } },
  booleans: { type: 'BOOLEAN' },
  text: TEXT,
  bytes: { type: 'BYTE_ARRAY' },
  json: { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } },
} satisfies Record<string, LeafType>

/** The type that holds all the values of a shape. `warn` is told of each field that was widened to JSON. */
export function inferType(shape: Shape, warn: (text: string) => void): ColumnType {
  const { kind, widened, names } = shape
  if (widened !== undefined) {
    const advice = kind === 'objects' ? '' : '; cast it to one type to get a plain column'
    warn(`${fieldAt(shape.path)} ${widened}, so its values are written as JSON${advice}`)
  }
  // Parquet has no group without fields.
  if (widened !== undefined || (kind === 'objects' && names.length === 0))
    return { kind: 'leaf', leaf: LEAVES.json }
  if (kind === 'lists') return { kind: 'list', item: inferType(shape.item!, warn) }
  if (kind === 'objects') {
    const fields = names.map((name) => [name, inferType(shape.fields.get(name)!, warn)] as const)
    return { kind: 'struct', fields }
  }
  if (kind === 'numbers') return { kind: 'leaf', leaf: numberType(shape) }
  return { kind: 'leaf', leaf: kind === 'dates' ? dateType(shape) : LEAVES[kind ?? 'nulls'] }
}

function numberType({ hasDecimal, hasFloat, scale, least, most }: Shape): LeafType {
  if (hasDecimal) return decimalType(scale)
  if (hasFloat) return { type: 'DOUBLE' }
  if (least >= -(2n ** 63n) && most < 2n ** 63n) return { type: 'INT64' }
  return least === 0n && most < 2n ** 64n
    ? { type: 'INT64', converted_type: 'UINT_64' }
    : decimalType(0)
}

function decimalType(scale: number): LeafType {
  const logical = { type: 'DECIMAL', precision: MOST_DIGITS, scale } as const
  return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: logical }
}

function dateType({ dateKinds, finerDigits }: Shape): LeafType {
  if (dateKinds.size === 1 && dateKinds.has('day'))
    return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } }
  const unit = finerDigits === 0 ? 'MILLIS' : finerDigits <= 3 ? 'MICROS' : 'NANOS'
  return timestampType(unit, dateKinds.has('instant'))
}

export function timestampType(unit: 'MILLIS' | 'MICROS' | 'NANOS', hasZone: boolean): LeafType {
  return {
    type: 'INT64',
    // The older mark always means UTC, and knows no nanoseconds.
    converted_type: hasZone && unit !== 'NANOS' ? `TIMESTAMP_${unit}` : undefined,
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: hasZone, unit },
  }
}
