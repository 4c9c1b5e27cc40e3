import { formatPath } from '../path/format-path.js'
import type { Selection } from '../path/selector.js'
import type { Doubt, Watcher } from './watcher.js'

interface Setting {
  /** In a join: the field of the step's records inside which the time is read. */
  readonly side?: string
  /** The zone that the windows follow, if they do. */
  readonly timeZone?: string
}

/** A way to write a time as a number, other than in epoch milliseconds. */
interface Unit {
  readonly name: string
  readonly fits: (number: number) => boolean
  /** The format with which `cast` reads it. */
  readonly format?: string
  /** Whether it counts days on the calendar, which begin at another moment in each zone. */
  readonly isDay?: boolean
  /** What turns it into milliseconds. */
  readonly arithmetic?: string
}

const HOUR = 3_600_000

/** As epoch seconds, these are the years 1973 to 2286. As milliseconds, they all lie in early 1970. */
const SECONDS = { from: 1e8, to: 1e10 }

/**
 * As epoch microseconds, these are the years 1978 to 2128. As milliseconds, they lie after the last
 * day of 9999 and before the last that a `Date` holds, both of which often stand for "never".
 */
const MICROSECONDS = { from: 2.535e14, to: 5e15 }

/** Times that count up from 0 seldom grow by more than this factor. A few small ones may just be faulty. */
const LONGEST_LEAP = 100
const ROUND = 1e6

const UNITS: readonly Unit[] = [
  {
    name: 'epoch seconds',
    // Whole hours, counted in milliseconds from 0, are a made-up time.
    fits: (number) => number > SECONDS.from && number < SECONDS.to && number % HOUR !== 0,
    format: 'X',
    arithmetic: 'multiply them by 1000',
  },
  {
    name: 'days written as YYYYMMDD',
    fits: (number) => /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/.test(String(number)),
    format: 'YYYYMMDD',
    isDay: true,
  },
  {
    name: 'epoch microseconds',
    fits: (number) => number > MICROSECONDS.from && number < MICROSECONDS.to,
    arithmetic: 'divide them by 1000',
  },
]

/** Whether a time lies outside the years that milliseconds are surely meant for. */
export function isDoubtful(time: number): boolean {
  return time < SECONDS.to || time > MICROSECONDS.from
}

/**
 * Notices numbers that are read as epoch milliseconds, but look like another unit. The stage tells it
 * of them, so it also serves a time that a function gives.
 */
export class TimeUnitWatcher implements Watcher {
  /** The greatest of the times that count up from 0, as made-up and relative times do. */
  counted = 0
  private example: number | undefined

  constructor(
    readonly time: Selection,
    private readonly setting: Setting,
  ) {}

  /** Takes note that times have been counted up to here before: in an earlier run, or on the other side of a join. */
  countTo(time: number): void {
    if (time < SECONDS.to) this.counted = Math.max(this.counted, time)
  }

  /** Takes a number that {@link isDoubtful}, and returns whether it has raised the doubt. */
  note(number: number): boolean {
    if (this.example !== undefined) return false
    const goesOnCounting = number <= this.counted * LONGEST_LEAP
    if (goesOnCounting || unitOf(number) === undefined) {
      if (goesOnCounting || number <= SECONDS.from) this.countTo(number)
      return false
    }
    // Among made-up times, one round and distant time often serves to close all windows.
    if (this.counted > 0 && number % ROUND === 0) return false
    this.example = number
    return true
  }

  see(): boolean {
    return false
  }

  doubt(): Doubt | undefined {
    const { example, time } = this
    const { side, timeZone } = this.setting
    if (example === undefined) return undefined
    const unit = unitOf(example)!
    const path = time.path && side ? formatPath([side, ...time.query.segments]) : time.path
    const subject = path === undefined ? `the ${side ? `${side} ` : ''}time` : `the time "${path}"`
    const year = new Date(example).getUTCFullYear()
    const text = `${subject} holds numbers such as ${example}, which look like ${unit.name}, but are read as milliseconds and land in the year ${year}; ${adviceFor(unit, path, timeZone)}`
    return { code: 'time-unit', path: path ?? side, text, isLikely: true }
  }

  save(): number | null {
    return this.example ?? null
  }

  merge(saved: unknown): void {
    this.example ??= (saved as number | null) ?? undefined
  }
}

function unitOf(number: number): Unit | undefined {
  return UNITS.find(({ fits }) => fits(number))
}

function adviceFor({ format, isDay, arithmetic }: Unit, path?: string, timeZone?: string): string {
  if (path === undefined) {
    return isDay
      ? 'give ISO text such as "2024-03-01", or a date if milliseconds are meant'
      : `${arithmetic}, or give a date if milliseconds are meant`
  }
  const zone = isDay && timeZone !== undefined ? `, timeZone: "${timeZone}"` : ''
  const cast = (as: string): string =>
    `{ cast: { ${JSON.stringify(path)}: { type: "date", format: "${as}"${zone} } } }`
  return format === undefined
    ? `${arithmetic} in an assign step, or put ${cast('x')} first if milliseconds are meant`
    : `put ${cast(format)} first, or with the format "x" if milliseconds are meant`
}
