import { dateDetails, dateOf, isoText, withTimeRead } from '@keyfold/core/internal'

const STARTS_WITH_DAY = /^\d{4}-\d\d-\d\d/

/**
 * The dates in one part of a join's key, as text. A date has no spelling, so it finds ISO text for the
 * same time, while text still finds only the same text. The file that may hold dates is read first.
 */
export class TimeKeys {
  private hasDates = false
  /** How the first file spells a time, if it has them as text. */
  private example: string | undefined

  ofDate(file: 0 | 1, date: Date): string | null {
    if (file === 0) this.hasDates = true
    const { example = '' } = this
    if (this.hasDates || example.length === 'YYYY-MM-DD'.length) return shortestText(date)
    return isoText(example.endsWith('Z') ? inUtc(date) : date)
  }

  /** Gives nothing for text that stands only for itself. */
  ofText(file: 0 | 1, text: string): string | null | undefined {
    const mayMatter = file === 0 ? this.example === undefined : this.hasDates
    if (!mayMatter || !STARTS_WITH_DAY.test(text)) return undefined
    if (file === 0) {
      this.example = text
      return undefined
    }
    const time = withTimeRead(text) as string | Date | { time: number; finer: string }
    if (typeof time === 'string') return undefined
    return shortestText(time instanceof Date ? time : dateOf(time.time, 'instant', time.finer))
  }
}

/** One text for each time, whatever kind of date holds it. */
function shortestText(date: Date): string | null {
  return isoText(dateOf(date.getTime(), 'day', dateDetails(date)?.finer))
}

function inUtc(date: Date): Date {
  return dateOf(date.getTime(), 'instant', dateDetails(date)?.finer)
}
