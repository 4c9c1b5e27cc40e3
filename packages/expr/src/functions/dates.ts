import {
  kindOf,
  readChoice,
  readZone,
  toDate,
  toWindowTime,
  wrongType,
  type Zone,
} from '@keyfold/core/internal'
import { DAY } from '../operators/shift-date.js'
import { DATE, TEXT } from '../tree.js'
import { compileDateWriter } from './format-date.js'
import {
  anything,
  prepared,
  takes,
  type Parameter,
  type Signature,
  type Signatures,
} from './signature.js'

const UTC = readZone(undefined)

export const zone: Parameter<Zone> = prepared((name) => readZone(name, 'zone'))

/** Units that a change of the clocks does not stretch, in milliseconds. */
const LENGTHS = { second: 1000, minute: 60_000, hour: 3_600_000 }

/** For each longer unit: moves the midnight of a day back to the unit's first day. */
const FIRST_DAYS = {
  day: (midnight: Date) => midnight.getTime(),
  week: (midnight: Date) => midnight.getTime() - (weekdayOf(midnight) - 1) * DAY,
  month: (midnight: Date) => midnight.setUTCDate(1),
  quarter: (midnight: Date) => midnight.setUTCMonth(3 * Math.floor(midnight.getUTCMonth() / 3), 1),
  year: (midnight: Date) => midnight.setUTCMonth(0, 1),
}

type Unit = keyof typeof LENGTHS | keyof typeof FIRST_DAYS

const unit: Parameter<Unit> = (argument) =>
  readChoice('unit', argument, Object.keys({ ...LENGTHS, ...FIRST_DAYS }) as Unit[])

/** The instant that a value stands for. As in windows, a bare date is that day in the zone. */
function instantOf(value: unknown, where: Zone): number {
  // `toDate` refuses a number such as 20240131, which is unlikely to be milliseconds.
  const isCount = kindOf(value) === 'numbers'
  const instant = isCount ? toDate(value).getTime() : toWindowTime(value, where)
  if (instant === undefined) throw wrongType('a date or ISO text (date(…) reads other text)', value)
  return instant
}

function startOf(value: unknown, name: Unit, where = UTC): Date {
  const instant = instantOf(value, where)
  const wall = where.toWall(instant)
  if (name === 'second' || name === 'minute' || name === 'hour')
    return new Date(instant - timeInto(wall, LENGTHS[name]))
  return new Date(where.toInstant(FIRST_DAYS[name](new Date(wall - timeInto(wall, DAY)))))
}

function timeInto(wall: number, length: number): number {
  return ((wall % length) + length) % length
}

function weekdayOf(wall: Date): number {
  return wall.getUTCDay() || 7
}

function part(read: (wall: Date) => number, range?: [number, number]): Signature {
  return takes(
    't, zone?',
    [anything, zone],
    (value, where = UTC) => read(new Date(where.toWall(instantOf(value, where)))),
    { kind: 'numbers', range },
  )
}

export const DATES: Signatures = {
  startOf: takes('t, unit, zone?', [anything, unit, zone], startOf, DATE),
  formatDate: takes(
    't, format, zone?',
    [anything, prepared(compileDateWriter), zone],
    (value, write, where = UTC) => {
      const instant = instantOf(value, where)
      return write(instant, where.toWall(instant) - instant)
    },
    TEXT,
  ),
  year: part((wall) => wall.getUTCFullYear()),
  month: part((wall) => wall.getUTCMonth() + 1, [1, 12]),
  day: part((wall) => wall.getUTCDate(), [1, 31]),
  weekday: part(weekdayOf, [1, 7]),
  hour: part((wall) => wall.getUTCHours(), [0, 23]),
}
