import { describe } from '../error/describe.js'
import type { Location, Segment } from './segment.js'

/**
 * Spells segments as a path that `parsePath` reads back, quoting only the names that need it.
 *
 * @example
 * formatPath(['lines', 0, 'unit.price']) // 'lines[0]["unit.price"]'
 */
export function formatPath(segments: readonly Segment[]): string {
  let text = ''
  let isAfterDescent = false
  for (const segment of segments) {
    const isDescent = typeof segment === 'object' && segment.kind === 'descent'
    if (isDescent) text += text === '' ? '$..' : '..'
    else if (typeof segment === 'object') text += '[*]'
    else text = appendSegment(text, segment, '.', isAfterDescent)
    isAfterDescent = isDescent
  }
  return text === '' ? '$' : text
}

/** A place, spelt for a message. */
export function formatLocation(location: Location): string {
  return formatPath(
    location.map((key) =>
      typeof key === 'string' || typeof key === 'number' ? key : describe(key),
    ),
  )
}

/** The path `text` followed by one more name or index. */
export function appendSegment(
  text: string,
  segment: string | number,
  separator: string,
  isSeparated = false,
): string {
  if (typeof segment === 'number') return `${text}[${segment}]`
  if (needsQuotes(segment, separator)) return `${text}[${JSON.stringify(segment)}]`
  return text === '' || isSeparated ? text + segment : text + separator + segment
}

function needsQuotes(name: string, separator: string): boolean {
  // With a separator such as `__`, a name that ends in `_` would run into it.
  const holdsSeparator = (name + separator).indexOf(separator) < name.length
  return holdsSeparator || name !== name.trim() || /^[*$]?$|^\$\s|[[\p{Cc}]/u.test(name)
}
