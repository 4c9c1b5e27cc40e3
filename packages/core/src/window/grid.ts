import { badOption } from '../option/check.js'
import { DAY, lengthOf, readSpan, type Span } from '../option/duration.js'
import type { Interval } from './timeline.js'
import { readZone } from '../value/zone.js'

/** The windows that hold a time, earliest first. All times from `start` to `end` have the same. */
export interface Placement extends Interval {
  readonly windows: readonly Interval[]
}

/** Assigns times to tumbling or hopping windows. It knows nothing of records or groups. */
export type Grid = (time: number) => Placement

/** A record is added to each window that holds it, so their number has to be bounded. */
const MOST_OVERLAPS = 10_000

/** The epoch was a Thursday, and weeks start on Monday. */
const FIRST_MONDAY = -3 * DAY

export function readGrid(options: Partial<Record<'size' | 'every' | 'timeZone', unknown>>): Grid {
  const size = readSpan('window.size', options.size)
  const every = options.every === undefined ? size : readSpan('window.every', options.every)
  const zone = readZone(options.timeZone)
  const overlaps = lengthOf(size) / lengthOf(every)
  if (overlaps < 1) {
    throw badOption('window.every', 'must not exceed "size": records between windows would be lost')
  }
  if (overlaps > MOST_OVERLAPS) {
    throw badOption('window.every', 'would put each record in more than 10,000 windows')
  }

  // Windows are numbered from the epoch.
  const wallStart = (number: number): number =>
    addSpan(every.unit === 'week' ? FIRST_MONDAY : 0, every, number)
  const startOf = (number: number): number =>
    every.unit === 'ms' ? number * every.count : zone.toInstant(wallStart(number))
  const endOf = (number: number): number => {
    if (size.unit === 'ms') return startOf(number) + size.count
    const wall = every.unit === 'ms' ? zone.toWall(startOf(number)) : wallStart(number)
    return zone.toInstant(addSpan(wall, size, 1))
  }
  // A calendar window can be longer than its average: 31 days, or 25 hours.
  const longest =
    size.unit === 'ms' ? size.count : lengthOf(size) + (size.unit === 'month' ? 3 : 1) * DAY

  return (time) => {
    let number = Math.floor(time / lengthOf(every))
    while (startOf(number) > time) number--
    while (startOf(number + 1) <= time) number++
    const placement = {
      start: startOf(number),
      end: startOf(number + 1),
      windows: [] as Interval[],
    }
    for (; startOf(number) > placement.start - longest; number--) {
      const end = endOf(number)
      if (end > time) {
        placement.windows.push({ start: startOf(number), end })
        placement.end = Math.min(placement.end, end)
      } else placement.start = Math.max(placement.start, end)
    }
    placement.windows.reverse()
    return placement
  }
}

function addSpan(wall: number, span: Span, times: number): number {
  if (span.unit !== 'month') return wall + lengthOf(span) * times
  const date = new Date(wall)
  const day = date.getUTCDate()
  date.setUTCMonth(date.getUTCMonth() + span.count * times)
  // A month after January 31 is the last day of February, not a day in March.
  if (date.getUTCDate() !== day) date.setUTCDate(0)
  return date.getTime()
}
