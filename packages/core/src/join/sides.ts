import { wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { readBy, type KeyReader } from '../key/by.js'
import type { Key } from '../key/key-index.js'
import { badOption, expected, readOptions } from '../option/check.js'
import { child } from '../path/child.js'
import type { Selection } from '../path/selector.js'
import { isMissing, isObject, isPlainObject } from '../kind/kinds.js'

export const LEFT = 0
export const RIGHT = 1
export type Side = typeof LEFT | typeof RIGHT

/** Something for the left side, and the same for the right. */
export type Both<Value> = readonly [left: Value, right: Value]

export const SIDE_NAMES: Both<string> = ['left', 'right']

/** What every join needs to know. */
export interface Matching {
  readonly keys: Both<KeyReader>
  /** Whether a side's records come out even without a match. */
  readonly isOuter: Both<boolean>
}

export function otherSide(side: Side): Side {
  return side === LEFT ? RIGHT : LEFT
}

/** The side that a `{ left }` or a `{ right }` is for. Throws to reject anything else. */
export function sideOf(record: unknown): Side {
  if (!isObject(record)) throw wrongType('{ left } or { right }', record)
  const hasLeft = !isMissing(contentOf(record, LEFT))
  if (hasLeft === isMissing(contentOf(record, RIGHT))) return hasLeft ? LEFT : RIGHT
  throw hasLeft
    ? new KeyfoldError('conflict', 'the record has both "left" and "right"; give each its own')
    : new KeyfoldError(
        'missing',
        'the record has neither "left" nor "right"; sides(left, right) or a select step makes them',
      )
}

/** What a record holds for one side. */
export function contentOf(record: unknown, side: Side): unknown {
  if (record instanceof Map) return child(record, SIDE_NAMES[side])
  const sides = record as { readonly left?: unknown; readonly right?: unknown }
  return side === LEFT ? sides.left : sides.right
}

/** The row for a record of `side` and its match, or `null`. */
export function pairOf(side: Side, own: unknown, other: unknown): unknown {
  return side === LEFT ? { left: own, right: other } : { left: other, right: own }
}

/** A key with a missing or `null` part matches nothing. */
export function canMatch(key: Key): boolean {
  for (let index = 0; index < key.length; index++) if (key[index] === null) return false
  return true
}

/** Reads an option that is one value for both sides, or `{ left, right }`. */
export function readBoth<Value>(
  option: string,
  given: unknown,
  read: (option: string, value: unknown) => Value,
): Both<Value> {
  if (!isPlainObject(given)) return [read(option, given), read(option, given)]
  const { left, right } = readOptions(given, ['left', 'right'], option)
  return [read(`${option}.left`, left), read(`${option}.right`, right)]
}

/** Reads a selector or a list of them, for both sides or for each. */
export function readKeys(option: string, given: unknown): Both<KeyReader> {
  const keys = readBoth(option, given, (name, by) => {
    if (by === undefined || isPlainObject(by)) {
      throw expected(name, 'a path or function, or a list of them', by)
    }
    const reader = readBy(by, name)
    if (reader.names.length === 0) throw badOption(name, 'needs at least one selector')
    return withEmptyAsMissing(reader)
  })
  const [left, right] = keys.map(({ names }) => names.length)
  if (left === right) return keys
  throw badOption(option, `has ${left} selectors on the left, and ${right} on the right`)
}

/** A wildcard that finds nothing gives an empty list, on which all records without a key would pair. */
function withEmptyAsMissing(reader: KeyReader): KeyReader {
  if (reader.selections.every(({ query }) => query.isDefinite)) return reader
  const selections = reader.selections.map((selection): Selection => {
    if (selection.query.isDefinite) return selection
    const read = (record: unknown): unknown => {
      const matches = selection.read(record) as unknown[]
      return matches.length === 0 ? undefined : matches
    }
    return { ...selection, read }
  })
  return {
    ...reader,
    selections,
    read: (record) => selections.map(({ read }) => read(record) ?? null),
  }
}
