/** What conditions and expressions mean by "equal" and "less than". */
import { KeyfoldError } from '../error/keyfold-error.js'
import { isSameKey } from '../key/key-text.js'
import { isObject } from '../kind/kinds.js'
import { compareValues, sortableKind, sortableOf } from '../key/compare-values.js'
import { instantOfDate, numberOf, parseInstant } from '../instance/meaning.js'
import { timeText, toTime, USUAL_ISO } from '../time/time.js'

/** Equal as keys are, but ISO text also stands for the time that it spells: JSON has no dates. */
export function isEqual(a: unknown, b: unknown): boolean {
  return isSameKey(a, b) || isSameKey(withTimeRead(a), withTimeRead(b))
}

/** The time that a value spells as ISO text, or else the value. Equal values give the same key. */
export function withTimeRead(value: unknown): unknown {
  if (value instanceof Date) return instantOfDate(value)
  const text = timeText(value)
  return (text === undefined ? undefined : parseInstant(text)) ?? value
}

/**
 * Negative, zero or positive, as `a` is below, at or above `b`; `NaN` if the two have no order.
 * Only like is compared with like: `null < 1` and `'10' < 9` are JavaScript's opinions, not ours.
 */
export function compareAlike(a: unknown, b: unknown): number {
  const [first, second] = [sortableOf(a), sortableOf(b)]
  if (first === undefined || first === null || second === undefined || second === null) return NaN
  const [firstTime, secondTime] = [asTime(first), asTime(second)]
  if (firstTime !== undefined && secondTime !== undefined) {
    return compareValues(firstTime, secondTime)
  }
  const kind = sortableKind(first)
  // An ObjectId or a URL sorts by its text, but is no text, just as it equals none.
  const isAlike = kind === sortableKind(second) && (kind !== 'text' || isObject(a) === isObject(b))
  return isAlike ? compareValues(first, second) : NaN
}

function asTime(sortable: unknown): unknown {
  if (typeof sortable === 'string') return parseInstant(sortable)
  return sortableKind(sortable) === 'dates' ? sortable : undefined
}

/** {@link compareAlike} against one time. Most values are settled by their text or milliseconds. */
export function compareWithTime(bound: string | Date): (value: unknown) => number {
  const time = toTime(bound)!
  const hasSameForm = typeof bound === 'string' ? formOf(bound) : undefined
  return (value) => {
    const isText = typeof value === 'string'
    if (isText && hasSameForm?.(value)) return value < bound ? -1 : value === bound ? 0 : 1
    const found = isText || value instanceof Date ? toTime(value) : undefined
    return found === undefined || found === time ? compareAlike(value, bound) : found - time
  }
}

/** A test for text of the same layout and offset as `bound`, which sorts as the times do. */
function formOf(bound: string): ((text: string) => boolean) | undefined {
  if (bound.length === 10) return (text) => text.length === 10
  if (!USUAL_ISO.test(bound)) return undefined
  const offsetAt = bound.length - (bound.endsWith('Z') ? 1 : 6)
  return (text) => {
    if (text.length !== bound.length || text[10] !== 'T' || text[19] !== bound[19]) return false
    for (let index = offsetAt; index < text.length; index++) {
      if (text.charCodeAt(index) !== bound.charCodeAt(index)) return false
    }
    // `24:00` and a leap second are other spellings of a time nearby.
    return text[17] !== '6' && (text[11] !== '2' || text[12] !== '4')
  }
}

/**
 * What counts as true in an expression: as in JavaScript, but a library's zero is false as 0 is.
 * The text "false", which is what a CSV file holds, would be true, and rejects the record.
 */
export function isTrue(value: unknown): boolean {
  if (typeof value === 'boolean') return value
  if (typeof value === 'string' && value.length === 5 && value.toLowerCase() === 'false') {
    const reason = `the text "${value}" is used as a test, where it would count as true; compare it, as in lower(field) == "true", or cast it to boolean`
    throw new KeyfoldError('wrong-type', reason)
  }
  return Boolean(isObject(value) ? (numberOf(value) ?? true) : value)
}
