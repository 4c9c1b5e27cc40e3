import { attributesOf, contentOf } from './xml.js'

const DAY = 86_400_000
const DAYS_TO_10000 = 2_958_466

/** Excel's own formats that show a time and no day. */
const TIME_FORMATS = new Set(['18', '19', '20', '21', '32', '33', '45', '46', '47'])

/** What a style makes of a number, which then counts days. */
export type Shown = 'date' | 'time' | undefined

/** For each style, by its number. The library knows Excel's own date formats, but not all others. */
export function readStyles(xml: string): Shown[] {
  const codes = new Map<string | undefined, string>()
  for (const format of attributesOf(contentOf(xml, 'numFmts'), 'numFmt'))
    codes.set(format.get('numFmtId'), format.get('formatCode') ?? '')
  return attributesOf(contentOf(xml, 'cellXfs'), 'xf').map((style) => {
    const id = style.get('numFmtId') ?? '0'
    if (codes.has(id)) return shownBy(codes.get(id)!)
    return TIME_FORMATS.has(id) ? 'time' : undefined
  })
}

function shownBy(code: string): Shown {
  // Quoted text, colours, locales and decimals of a second say nothing about the value.
  const tokens = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|[.,]0+/gi, '')
  if (/[0#?]|general|standard/i.test(tokens)) return undefined
  if (/[yd]|mmm/i.test(tokens)) return 'date'
  return /[hs]|\[m/i.test(tokens) ? 'time' : undefined
}

/** The value of a cell that counts days. */
export function fromDays(days: number, shown: Shown, isFrom1904: boolean): Date | string | number {
  // Excel cannot show such a number as a date either.
  if (Math.abs(days) >= DAYS_TO_10000) return days
  const milliseconds = Math.round(days * DAY)
  // A full date that is shown as a time keeps its day. Few durations are as long as 27 years.
  if (shown === 'time' && days < 10_000) return timeText(milliseconds)
  if (isFrom1904) return new Date(Date.UTC(1904, 0, 1) + milliseconds)
  // Excel counts a 29 February 1900 as day 60, though there was none.
  return new Date(Date.UTC(1899, 11, days > 0 && days < 60 ? 31 : 30) + milliseconds)
}

/** A time of day, or a duration, whose hours may go past 24: `36:05:00`. */
function timeText(milliseconds: number): string {
  const length = Math.abs(milliseconds)
  const hours = String(Math.floor(length / 3_600_000)).padStart(2, '0')
  const rest = new Date(length % DAY).toISOString().slice('1970-01-01T00'.length, -1)
  return `${milliseconds < 0 ? '-' : ''}${hours}${rest.replace(/\.?0*$/, '')}`
}

/** A strict workbook spells its dates out. Like all others, they are taken as UTC. */
export function isoDate(text: string): Date {
  return new Date(/T[\d:.]+$/.test(text) ? `${text}Z` : text)
}
