import { badOption } from '../option/check.js'
import { DAY, lengthOf, readSpan, type Span } from '../option/duration.js'
import { toWindowTime } from '../time/time.js'
import { readZone, type Zone } from '../time/zone.js'
import type { Interval } from './timeline.js'

/** The windows that hold a time, earliest first. All times from `start` to `end` have the same. */
export interface Placement extends Interval {
  readonly windows: readonly Interval[]
}

/** Assigns times to tumbling or hopping windows. It knows nothing of records or groups. */
export interface Grid {
  readonly place: (time: number) => Placement
  /** If the windows follow a zone: gives a value's time, where a bare date is that day there. */
  readonly localize?: (value: unknown) => number | undefined
  /** If they ignore the zone that they were given: the warning for a time at which that matters. */
  readonly doubtAt?: (time: number) => string | undefined
}

/** A record is added to each window that holds it, so their number has to be bounded. */
const MOST_OVERLAPS = 10_000

/** The epoch was a Thursday, and weeks start on Monday. */
const FIRST_MONDAY = -3 * DAY

const MINUTE = 60_000

type Options = Partial<Record<'size' | 'every' | 'offset' | 'timeZone', unknown>>

export function readGrid(options: Options): Grid {
  const size = readSpan('window.size', options.size)
  const every = options.every === undefined ? size : readSpan('window.every', options.every)
  const offset = readOffset(options.offset ?? 0, every)
  const zone = readZone(options.timeZone)
  const overlaps = lengthOf(size) / lengthOf(every)
  if (overlaps < 1) {
    throw badOption('window.every', 'must not exceed "size": records between windows would be lost')
  }
  if (overlaps > MOST_OVERLAPS) {
    throw badOption('window.every', 'would put each record in more than 10,000 windows')
  }
  const place = placing(size, every, offset, zone)
  if (options.timeZone === undefined) return { place }
  const followsZone = size.unit !== 'ms' || every.unit !== 'ms'
  // Every zone in use is a whole number of quarter hours from UTC.
  const canMatter = every.unit === 'ms' && (15 * MINUTE) % every.count !== 0
  return {
    place,
    localize: followsZone ? (value) => toWindowTime(value, zone) : undefined,
    doubtAt: canMatter ? (time) => doubtAt(time, every.count, lengthOf(offset), zone) : undefined,
  }
}

/** A duration that may have a minus sign. */
function readOffset(offset: unknown, every: Span): Span {
  const isNegative = typeof offset === 'number' ? offset < 0 : /^-\d/.test(String(offset))
  const length = typeof offset === 'number' ? -offset : String(offset).slice(1)
  const { unit, count } = readSpan('window.offset', isNegative ? length : offset, 0)
  if (unit === 'month' && every.unit !== 'month') {
    throw badOption('window.offset', 'can be in months only for windows of months or years')
  }
  return { unit, count: isNegative ? -count : count }
}

function placing(size: Span, every: Span, offset: Span, zone: Zone): Grid['place'] {
  // Windows are numbered from the epoch. The offset is added on the zone's clocks.
  const wallStart = (number: number): number =>
    addSpan(every.unit === 'week' ? FIRST_MONDAY : 0, every, number)
  const toInstant = (wall: number): number => zone.toInstant(addSpan(wall, offset, 1))
  const startOf = (number: number): number =>
    every.unit === 'ms' ? number * every.count + lengthOf(offset) : toInstant(wallStart(number))
  const endOf = (number: number): number => {
    if (size.unit === 'ms') return startOf(number) + size.count
    if (every.unit !== 'ms') return toInstant(addSpan(wallStart(number), size, 1))
    return zone.toInstant(addSpan(zone.toWall(startOf(number)), size, 1))
  }
  // A calendar window can be longer than its average: 31 days, or 25 hours.
  const longest =
    size.unit === 'ms' ? size.count : lengthOf(size) + (size.unit === 'month' ? 3 : 1) * DAY

  return (time) => {
    let number = Math.floor((time - lengthOf(offset)) / lengthOf(every))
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

/** The warning, unless windows that start `every` so often are in step with the zone's clocks. */
function doubtAt(time: number, every: number, offset: number, zone: Zone): string | undefined {
  const ahead = zone.toWall(time) - time
  if (ahead % every === 0 || (ahead + offset) % every === 0) return undefined
  const wanted = (((offset - ahead) % every) + every) % every
  const duration = wanted % MINUTE === 0 ? `${wanted / MINUTE}m` : `${wanted}ms`
  const remedy =
    every % DAY === 0
      ? 'give their length in days'
      : `replace it with "offset": "${duration}" (which does not follow daylight saving)`
  return `windows that start every so many hours or minutes count from midnight UTC, whatever "timeZone" is; to start them on that zone's clocks, ${remedy}`
}
