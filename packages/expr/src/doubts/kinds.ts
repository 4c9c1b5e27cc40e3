import { isList, isObject, isPlainObject, kindOf, numberOf, toTime } from '@keyfold/core/internal'
import type { Part } from '../syntax/part.js'
import type { Kind, Result } from '../tree.js'

/** Nothing for `null`, and for an instance that is neither a number nor a date. */
export function kindOfValue(value: unknown): Kind | undefined {
  if (!isObject(value) || value instanceof Date) return kindOf(value) as Kind | undefined
  if (isList(value)) return 'lists'
  if (isPlainObject(value)) return 'objects'
  if (numberOf(value) !== undefined) return 'numbers'
  return toTime(value) === undefined ? undefined : 'dates'
}

export function resultOf({ tree }: Part): Result | undefined {
  return tree.kind === 'call' ? tree.gives : undefined
}

/** The kind that a part gives for every record, if that is known. It may also give `null`. */
export function kindOfPart(part: Part): Kind | undefined {
  const { tree, operator, operands } = part
  if (tree.kind === 'constant') return kindOfValue(tree.value)
  if (tree.kind === 'field') return undefined
  if (tree.kind === 'call' && tree.gives !== undefined) return tree.gives.kind
  const kinds = (tree.kind === 'choice' ? operands.slice(1) : operands).map(kindOfPart)
  const common = kinds[0] === kinds[1] ? kinds[0] : undefined
  if (tree.kind !== 'call') return common
  if (operator === '+' && kinds.includes('text')) return 'text'
  return (operator === '+' || operator === '-') && common === 'numbers' ? common : undefined
}

/** ISO text equals the date that it spells, so text and dates are told apart by their values. */
export function mayBeEqual(a: Kind | undefined, b: Kind | undefined): boolean {
  if (a === b || a === undefined || b === undefined) return true
  return (a === 'text' && b === 'dates') || (a === 'dates' && b === 'text')
}
