/**
 * A `Date` is an instant in whole milliseconds. Files and databases also hold days, times without a
 * zone, and finer digits. Such a value is an ordinary `Date` in UTC, with one private field that
 * says the rest, so a program can treat it like any other.
 */

/** A day on the calendar, what a clock on the wall shows, or one moment for all zones. */
export type DateKind = 'day' | 'wall-clock' | 'instant'

export interface DateDetails {
  readonly kind: DateKind
  /** The digits after the milliseconds, with no zero at the end. */
  readonly finer: string
}

/** Most dates have no finer digits, and share these. */
const DAY: DateDetails = { kind: 'day', finer: '' }
const WALL_CLOCK: DateDetails = { kind: 'wall-clock', finer: '' }

interface DetailsField {
  add(date: Date, details: DateDetails): void
  of(date: Date): DateDetails | undefined
}

/** All copies of Keyfold in a process, such as the CommonJS and the ES build, use the field of the first. */
const FIELD = /* @__PURE__ */ Symbol.for('keyfold.dateDetails')
const shared = globalThis as { [FIELD]?: DetailsField }

/**
 * A constructor that returns an object makes its subclass put its private fields on that object. That
 * is many times faster than `Object.defineProperty`, and the date stays an ordinary one.
 */
function createField(): DetailsField {
  class Returning {
    constructor(date: Date) {
      return date
    }
  }
  return class Field extends Returning {
    #details: DateDetails | undefined

    static add(date: Date, details: DateDetails): void {
      new Field(date).#details = details
    }

    static of(date: Date): DateDetails | undefined {
      return #details in date ? (date as unknown as Field).#details : undefined
    }
  }
}

/**
 * A `Date` that remembers what kind of time it is. `time` is in milliseconds, and counts a day or a
 * wall-clock time as if it were in UTC. `finer` has the digits that follow the milliseconds.
 *
 * @example
 * dateOf(Date.UTC(2024, 0, 15), 'day') // Is written as 2024-01-15, and is that day in every zone.
 */
export function dateOf(time: number, kind: DateKind, finer = ''): Date {
  const date = new Date(time)
  const digits = finer.endsWith('0') ? finer.replace(/0+$/, '') : finer
  if (digits === '' && kind === 'instant') return date
  const usual = kind === 'day' ? DAY : WALL_CLOCK
  shared[FIELD] ??= createField()
  shared[FIELD].add(date, digits === '' ? usual : { kind, finer: digits })
  return date
}

/** What {@link dateOf} noted. An instant in whole milliseconds has nothing. */
export function dateDetails(date: Date): DateDetails | undefined {
  return shared[FIELD]?.of(date)
}

export function copyDate(date: Date): Date {
  const details = dateDetails(date)
  return dateOf(date.getTime(), details?.kind ?? 'instant', details?.finer)
}

/** ISO text that says all that the date does, and no more. An invalid date gives `null`, as in JSON. */
export function isoText(date: Date): string | null {
  const details = dateDetails(date)
  const time = date.getTime()
  if (details === undefined || Number.isNaN(time)) return date.toJSON()
  const { kind, finer } = details
  const day = dayText(date)
  if (kind === 'day' && time % 86_400_000 === 0 && finer === '') return day
  const clock = `${twoDigits(date.getUTCHours())}:${twoDigits(date.getUTCMinutes())}:${twoDigits(date.getUTCSeconds())}`
  if (kind !== 'instant' && time % 1000 === 0 && finer === '') return `${day}T${clock}`
  // Fractions come in threes: milliseconds, microseconds or nanoseconds.
  const milliseconds = String(date.getUTCMilliseconds()).padStart(3, '0')
  const fraction = milliseconds + finer.padEnd(3 * Math.ceil(finer.length / 3), '0')
  return `${day}T${clock}.${fraction}${kind === 'instant' ? 'Z' : ''}`
}

/** Putting it together is several times faster than `toISOString`. */
function dayText(date: Date): string {
  const year = date.getUTCFullYear()
  if (year < 1000 || year > 9999) return date.toISOString().split('T')[0]!
  return `${year}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`
}

function twoDigits(count: number): string {
  return count < 10 ? `0${count}` : String(count)
}
