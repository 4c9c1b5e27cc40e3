import { badOption, checkMonthAndMinutes } from '@keyfold/core/internal'

/** Spells an instant, for a place whose clocks are `offset` milliseconds ahead of UTC. */
export type DateWriter = (instant: number, offset: number) => string

/** Spells one token. The UTC fields of `wall` are what the place's clocks show. */
type Token = (wall: Date, offset: number) => string | number

const MONTHS =
  'January February March April May June July August September October November December'.split(' ')

function padded(number: number, length = 2): string {
  return (number < 0 ? '-' : '') + String(Math.abs(number)).padStart(length, '0')
}

function spellOffset(_: Date, offset: number): string {
  const minutes = Math.round(Math.abs(offset) / 60_000)
  return `${offset < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60))}:${padded(minutes % 60)}`
}

/** The tokens that `cast` reads. Longer ones come first, so that `YYYY` is not `YY` twice. */
const TOKENS: Readonly<Record<string, Token>> = {
  YYYY: (wall) => padded(wall.getUTCFullYear(), 4),
  YY: (wall) => padded(Math.abs(wall.getUTCFullYear()) % 100),
  MMMM: (wall) => MONTHS[wall.getUTCMonth()]!,
  MMM: (wall) => MONTHS[wall.getUTCMonth()]!.slice(0, 3),
  MM: (wall) => padded(wall.getUTCMonth() + 1),
  M: (wall) => wall.getUTCMonth() + 1,
  DD: (wall) => padded(wall.getUTCDate()),
  D: (wall) => wall.getUTCDate(),
  HH: (wall) => padded(wall.getUTCHours()),
  H: (wall) => wall.getUTCHours(),
  hh: (wall) => padded(wall.getUTCHours() % 12 || 12),
  h: (wall) => wall.getUTCHours() % 12 || 12,
  mm: (wall) => padded(wall.getUTCMinutes()),
  ss: (wall) => padded(wall.getUTCSeconds()),
  SSS: (wall) => padded(wall.getUTCMilliseconds(), 3),
  A: (wall) => (wall.getUTCHours() < 12 ? 'AM' : 'PM'),
  Z: spellOffset,
}

/** Formats that are one number: epoch seconds, epoch milliseconds, and a spreadsheet's days. */
const COUNTS: ReadonlyMap<string, DateWriter> = new Map<string, DateWriter>([
  ['X', (instant) => String(Math.floor(instant / 1000))],
  ['x', (instant) => String(instant)],
  ['serial', (instant, offset) => String((instant + offset) / 86_400_000 + 25_569)],
])

/** A writer for a format such as `DD.MM.YYYY HH:mm`. */
export function compileDateWriter(format: string): DateWriter {
  const count = COUNTS.get(format)
  if (count !== undefined) return count
  const names = Object.keys(TOKENS)
  const parts = Array.from(format.matchAll(new RegExp(`${names.join('|')}|[^]`, 'g')), ([text]) => {
    if (TOKENS[text] === undefined && /[a-z]/i.test(text) && text !== 'T')
      throw badOption('format', `has no token "${text}"; use ${names.join(' ')}`)
    return TOKENS[text] ?? text
  })
  checkMonthAndMinutes(format)
  return (instant, offset) => {
    const wall = new Date(instant + offset)
    let written = ''
    for (const part of parts) written += typeof part === 'string' ? part : part(wall, offset)
    return written
  }
}
