import { attributesOf, contentOf } from './xml.js'

const DAY = 86_400_000
const DAYS_TO_10000 = 2_958_466

/** Excel's own formats that show a time and no day. */
const TIME_FORMATS = new Set(['18', '19', '20', '21', '32', '33', '45', '46', '47'])

/** Gives the value of a cell that has a date format, from the number of days that it holds. */
export type DateReader = (days: number, style: number) => Date | string | number

export function dateReader(styles: string, isFrom1904: boolean): DateReader {
  const codes = new Map(
    attributesOf(contentOf(styles, 'numFmts'), 'numFmt').map((format) => [
      format.get('numFmtId'),
      format.get('formatCode') ?? '',
    ]),
  )
  const showsOnlyTime = attributesOf(contentOf(styles, 'cellXfs'), 'xf').map((style) => {
    const id = style.get('numFmtId') ?? '0'
    return codes.has(id) ? isTimeFormat(codes.get(id)!) : TIME_FORMATS.has(id)
  })
  return (days, style) => {
    // Excel cannot show such a number as a date either.
    if (Math.abs(days) >= DAYS_TO_10000) return days
    const milliseconds = Math.round(days * DAY)
    // A full date that is shown as a time keeps its day. No duration is as long as 27 years.
    if (showsOnlyTime[style] && days < 10_000) return timeText(milliseconds)
    if (isFrom1904) return new Date(Date.UTC(1904, 0, 1) + milliseconds)
    // Excel counts a 29 February 1900 as day 60, though there was none.
    return new Date(Date.UTC(1899, 11, days > 0 && days < 60 ? 31 : 30) + milliseconds)
  }
}

function isTimeFormat(code: string): boolean {
  const tokens = code.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]/gi, '')
  return /[hs]|\[m/i.test(tokens) && !/[yd]|mmm/i.test(tokens)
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
