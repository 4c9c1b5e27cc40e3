/** A day or a wall-clock time from a typed file stands wherever its ISO text from CSV could. */
import {
  fieldEntries,
  isList,
  isoText,
  isPlainObject,
  isZoneless,
  recordOf,
} from '@keyfold/core/internal'

/** The ISO text of a day or a wall-clock time. Any other value is given back. */
export function zonelessAsText(value: unknown): unknown {
  return value instanceof Date && isZoneless(value) ? (isoText(value) ?? value) : value
}

/** The same, all through lists and objects. */
export function allZonelessAsText(value: unknown): unknown {
  if (isList(value)) return value.map(allZonelessAsText)
  if (!isPlainObject(value)) return zonelessAsText(value)
  return recordOf(fieldEntries(value).map(([name, inner]) => [name, allZonelessAsText(inner)]))
}
