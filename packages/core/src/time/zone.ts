import { badOption, expected } from '../option/check.js'
import { DAY } from '../option/duration.js'
import { LATEST_TIME, type Zone } from './time.js'

export type { Zone }

const MOST_REMEMBERED = 10_000

/** The names of three letters that IANA has. `Intl` takes more, and reads `BST` as Bangladesh. */
const SHORT_NAMES = /^(?:UTC|UCT|GMT|CET|EET|MET|WET|EST|MST|HST|PRC|ROC|ROK)$/i

/** Reads an IANA name, from the option of this name. No name means UTC. */
export function readZone(timeZone: unknown, option = 'window.timeZone'): Zone {
  if (timeZone === undefined || timeZone === 'UTC') return { toWall: Number, toInstant: Number }
  const offsetAt = rememberByDay(readOffsets(timeZone, option))
  return {
    toWall: (instant) => instant + offsetAt(instant),
    toInstant(wall) {
      const byEarlierOffset = wall - offsetAt(wall - DAY)
      const byLaterOffset = wall - offsetAt(wall + DAY)
      if (byEarlierOffset + offsetAt(byEarlierOffset) === wall) return byEarlierOffset
      return byLaterOffset + offsetAt(byLaterOffset) === wall ? byLaterOffset : byEarlierOffset
    },
  }
}

/** Gives the milliseconds by which a zone is ahead of UTC at an instant. */
type Offsets = (instant: number) => number

function readOffsets(timeZone: unknown, option: string): Offsets {
  if (typeof timeZone === 'string' && /^[a-z]{3}$/i.test(timeZone) && !SHORT_NAMES.test(timeZone)) {
    const advice = 'name a place, such as "Europe/London" or "America/New_York"'
    throw badOption(option, `cannot be "${timeZone}": abbreviations are ambiguous; ${advice}`)
  }
  let format: Intl.DateTimeFormat
  try {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone: timeZone as string,
      timeZoneName: 'longOffset',
    })
  } catch {
    throw expected(option, 'an IANA time zone such as "Europe/Berlin"', timeZone)
  }
  return (instant) => {
    const text = format.format(Math.max(-LATEST_TIME, Math.min(LATEST_TIME, instant)))
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(text) ?? []
    const length = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000
    return sign === '+' ? length : -length
  }
}

/** `Intl` takes microseconds, and on all but two days a year a day ends with the offset it began with. */
function rememberByDay(offsetAt: Offsets): Offsets {
  const atMidnight = new Map<number, number>()

  function offsetOnDay(day: number): number {
    let offset = atMidnight.get(day)
    if (offset === undefined) {
      if (atMidnight.size >= MOST_REMEMBERED) atMidnight.clear()
      offset = offsetAt(day * DAY)
      atMidnight.set(day, offset)
    }
    return offset
  }

  return (instant) => {
    const day = Math.floor(instant / DAY)
    const offset = offsetOnDay(day)
    return offset === offsetOnDay(day + 1) ? offset : offsetAt(instant)
  }
}
