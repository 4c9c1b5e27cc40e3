import { expected } from '../option/check.js'
import { DAY } from '../option/duration.js'

const MOST_REMEMBERED = 10_000

/** A time zone. A "wall" time is what its clocks show, held as if that were UTC. */
export interface Zone {
  toWall(instant: number): number
  /** The first instant that shows this time; for one that was skipped, as far after the change. */
  toInstant(wall: number): number
}

export function readZone(timeZone: unknown): Zone {
  if (timeZone === undefined || timeZone === 'UTC') return { toWall: Number, toInstant: Number }
  const offsetAt = readOffsets(timeZone)
  // Intl takes microseconds, and unsorted input asks for the same boundaries again and again.
  const instants = new Map<number, number>()
  return {
    toWall: (instant) => instant + offsetAt(instant),
    toInstant(wall) {
      let instant = instants.get(wall)
      if (instant === undefined) {
        const candidates = [wall - offsetAt(wall - DAY), wall - offsetAt(wall + DAY)]
        instant = candidates.find((time) => time + offsetAt(time) === wall) ?? candidates[0]!
        if (instants.size >= MOST_REMEMBERED) instants.clear()
        instants.set(wall, instant)
      }
      return instant
    },
  }
}

function readOffsets(timeZone: unknown): (instant: number) => number {
  let format: Intl.DateTimeFormat
  try {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone: timeZone as string,
      timeZoneName: 'longOffset',
    })
  } catch {
    throw expected('window.timeZone', 'an IANA time zone such as "Europe/Berlin"', timeZone)
  }
  return (instant) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(instant)) ?? []
    const length = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000
    return sign === '+' ? length : -length
  }
}
