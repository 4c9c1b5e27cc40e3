/** The `type` option, for values that come with a type of their own, as in JSON or Parquet. */
import {
  copyRecord,
  describe,
  hasFields,
  isExactDecimal,
  isMissing,
  isPlainObject,
  isScalar,
  leavesOf,
  option,
  suggest,
  toDecimal,
  toText,
  words,
  type Warn,
} from '@keyfold/core/internal'
import { parseAmount, parseExactAmount } from './csv/types/amounts.js'
import type { Decimal } from './csv/types/numbers.js'
import type { DeclaredType, TableSettings } from './table-options.js'

/** Points out each declared column that is not among these. */
export function warnOfUnknownColumns(
  types: TableSettings['types'],
  names: readonly string[],
  warn: Warn,
): void {
  for (const [name] of types) {
    if (names.includes(name)) continue
    const text = words`${option('type')} names ${describe(name)}, which is no column${suggest(name, names)}`
    warn({ code: 'unknown-column', path: name, text })
  }
}

/** A value as the declared type, or `undefined` if it does not fit. `mark` is for numbers in text. */
export function asDeclared(value: unknown, type: DeclaredType, mark: Decimal): unknown {
  const isNumber = typeof value === 'number' || typeof value === 'bigint'
  if (Array.isArray(value) || isPlainObject(value)) return holds(value, type) ? value : undefined
  if (type === 'text')
    return isScalar(value) || value instanceof Date || isExactDecimal(value)
      ? toText(value)
      : undefined
  if (typeof value === 'string' && value.trim() === '') return null
  if (type === 'number') {
    if (isNumber) return value
    const isDigits = typeof value === 'string' || isExactDecimal(value)
    return isDigits ? parseAmount(String(value), typeof value === 'string' ? mark : '.') : undefined
  }
  if (typeof value === 'string') return parseExactAmount(value, mark)
  const isFinite = isNumber && (typeof value === 'bigint' || Number.isFinite(value))
  return isFinite || isExactDecimal(value) ? toDecimal(value) : undefined
}

/** Only its format can convert what is inside a list or a record. This says whether it has, or had no need. */
function holds(nested: object, type: DeclaredType): boolean {
  const leaves = leavesOf({ nested }, () => '')
    .map(([, leaf]) => leaf)
    .filter((leaf) => isScalar(leaf) || isExactDecimal(leaf) || leaf instanceof Date)
  return leaves.length === 0 || leaves.some((leaf) => asDeclared(leaf, type, '.') === leaf)
}

/** Gives a function that converts the declared fields of a record. What does not fit stays, with a warning. */
export function applyingTypes(
  types: TableSettings['types'],
  mark: Decimal,
  warn: Warn,
): (record: unknown) => unknown {
  const warned = new Set<string>()
  return (record) => {
    if (!hasFields(record)) return record
    let result = record
    for (const [name, type] of types) {
      const value = Object.hasOwn(record, name) ? record[name] : undefined
      const converted = isMissing(value) ? value : asDeclared(value, type, mark)
      if (Object.is(converted, value)) continue
      if (converted !== undefined) {
        if (result === record) result = copyRecord(record)
        result[name] = converted
      } else if (!warned.has(name)) {
        warned.add(name)
        const text = words`${option('type', { [name]: type })} does not fit ${describe(value)}, and such values stay as they are`
        warn({ code: 'misfit-cell', path: name, text })
      }
    }
    return result
  }
}
