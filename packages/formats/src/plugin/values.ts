import {
  compileBuilder,
  fieldEntries,
  keepsDigits,
  MAX_DEPTH,
  narrowBigint,
  recordOf as orderedRecordOf,
} from '@keyfold/core/internal'
import { parseJson as parseWithin } from '../json/parse-json.js'

/**
 * A record with these fields. Unlike `Object.fromEntries`, it remembers their order, so that a
 * column named `2024` is not written out first.
 */
export function recordOf(entries: Iterable<readonly [string, unknown]>): Record<string, unknown> {
  return orderedRecordOf(entries)
}

/**
 * Like {@link recordOf}, and much faster for many records with the same names.
 *
 * @example
 * const build = recordBuilder(['city', '2024'])
 * build(['Oslo', 717_710])
 */
export function recordBuilder(
  names: readonly string[],
): (values: readonly unknown[]) => Record<string, unknown> {
  return compileBuilder(names)
}

/** Like `Object.entries`, in the order in which the record's fields were read or made. */
export function fieldsOf(record: object): [name: string, value: unknown][] {
  return fieldEntries(record as Record<string, unknown>)
}

/**
 * The value of decimal text, with no digit lost: a number if one can hold it, or else a bigint if
 * the text is an integer, or else the text itself.
 *
 * @example
 * ['12.50', '9007199254740993', '0.12345678901234567891'].map(exactNumber)
 * // [12.5, 9007199254740993n, '0.12345678901234567891']
 */
export function exactNumber(text: string): number | bigint | string {
  if (/^-?\d+$/.test(text)) return narrowBigint(BigInt(text))
  const number = Number(text)
  return /\d/.test(text) && Number.isFinite(number) && keepsDigits(text, number) ? number : text
}

/** Like `JSON.parse`, but as Keyfold reads JSON: integers stay exact, and fields keep their order. */
export function parseJson(text: string): unknown {
  return parseWithin(text, MAX_DEPTH)
}
