/** Dates beside text that is not ISO, and formats that ask for what a value does not have. */
import { describe, isMissing, isoText, toDate, toTime } from '@keyfold/core/internal'
import { DAY } from '../operators/shift-date.js'
import { zonelessAsText } from '../operators/zoneless.js'
import { shortened } from '../syntax/mistake.js'
import { constantOf, isConstant, type Part } from '../syntax/part.js'
import {
  equalitiesBySubject,
  isEquality,
  isOrdering,
  rewritten,
  type Comparison,
} from './comparisons.js'
import { doubtAbout, known, type Probe, type Verdict } from './probe.js'

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*'

/** `3/2/2024`, `2024-3-2`, `20240302`, `03/2024`, `2 Mar 2024` and their like. */
const OTHER_SPELLING = new RegExp(
  `^(?:\\d{4}([./-])\\d\\d?\\1\\d\\d?|\\d\\d?([./-])\\d\\d?\\2\\d{4}|\\d\\d?([/-])\\d\\d?\\3\\d\\d|[12]\\d{3}[01]\\d[0-3]\\d|\\d\\d?[/-]\\d{4}|\\d{4}[/-]\\d\\d?|(?:\\w{3,9},? )?(?:\\d\\d?[ -]${MONTH}|${MONTH}(?: \\d\\d?)?),?[ -]\\d{2,4})(?:$|[ T,])`,
  'i',
)

/** A year, a month or an hour: the start of ISO text. As text, it sorts just before its period. */
const ISO_START = /^[12]\d{3}(?:-\d\d(?:-\d\d[T ]\d\d)?)?$/

/** A day such as `2024-02-31` is on no calendar, but as text it sorts rightly. */
const ISO_SHAPE = /^\d{4}-\d\d-\d\d$/

/** Text such as `3/2/2024`, whose order is not that of its dates. */
const YEAR_LAST = /^(?:\d\d?([./-])\d\d?\1\d{4}\b|\d\d?\/\d\d?\/\d\d\b|.*[a-z]{3})/i

const LONGEST_DATE = 100

function isTime(value: unknown): boolean {
  return typeof value !== 'number' && typeof value !== 'bigint' && toTime(value) !== undefined
}

function isOtherSpelling(value: unknown): value is string {
  if (typeof value !== 'string' || value.length > LONGEST_DATE || isTime(value)) return false
  return OTHER_SPELLING.test(value) || ISO_START.test(value)
}

export function dateProbes(comparisons: readonly Comparison[]): Probe[] {
  const withLiterals = equalitiesBySubject(comparisons).flatMap((group) =>
    equalityProbe(
      group[0]!,
      group.flatMap(({ literals }) => literals),
    ),
  )
  const pairs = comparisons.filter((each) => isEquality(each) && !isConstant(each.other))
  return [
    ...withLiterals,
    ...pairs.map((pair) => spellingProbe(pair, judgeEquality)),
    ...comparisons.filter(isOrdering).flatMap(orderProbe),
  ]
}

function equalityProbe(comparison: Comparison, given: readonly unknown[]): Probe[] {
  const literals = given.filter((literal) => isTime(literal) || isOtherSpelling(literal))
  if (literals.length === 0) return []
  const [first] = literals
  const spelling = spellingProbe(comparison, judgeEquality)
  const probes: Probe[] = [
    {
      parts: [comparison.subject],
      needs: 'all',
      judge(value) {
        const verdicts = literals.map((literal) => judgeEquality(value, literal))
        return verdicts.includes('fine') ? 'fine' : verdicts[0]
      },
      explain: (value) => spelling.explain(value, first),
    },
  ]
  const isDay = (literal: unknown): boolean => isTime(literal) && ISO_SHAPE.test(String(literal))
  return literals.every(isDay) ? [...probes, midnightProbe(comparison)] : probes
}

function judgeEquality(a: unknown, b: unknown): Verdict {
  if (isMissing(a) || isMissing(b)) return undefined
  const isMixed = isTime(a) ? isOtherSpelling(b) : isTime(b) && isOtherSpelling(a)
  return isMixed ? 'suspect' : 'fine'
}

/** `at == "2024-03-05"` asks for midnight, and not for the whole day. */
function midnightProbe(comparison: Comparison): Probe {
  const { part, subject, other } = comparison
  const day = `formatDate(${shortened(subject.text)}, "YYYY-MM-DD")`
  const problem = `a day equals only its midnight in UTC, and ${shortened(subject.text)} has times of day; write ${rewritten(comparison, day, shortened(other.text))}`
  return {
    parts: [subject],
    needs: 'all',
    judge(value) {
      if (isMissing(value)) return undefined
      return isTime(value) && toTime(value)! % DAY !== 0 ? 'suspect' : 'fine'
    },
    explain: () => doubtAbout(part, 'comparison', problem),
  }
}

function orderProbe(comparison: Comparison): Probe[] {
  const { operator, literals } = comparison
  if (literals.some((literal) => !isTime(literal) && !isOtherSpelling(literal))) return []
  const sortsRightly = (text: string): boolean =>
    ISO_SHAPE.test(text) || (ISO_START.test(text) && !(operator === '<=' && literals[0] === text))
  const judge = (a: unknown, b: unknown): Verdict => {
    if (isMissing(a) || isMissing(b)) return undefined
    const [first, second] = [a, b].map(zonelessAsText)
    const odd = [first, second].filter(isOtherSpelling)
    if (odd.length === 2) return odd.some((text) => YEAR_LAST.test(text)) ? 'suspect' : 'fine'
    const isMixed = odd.length === 1 && (isTime(first) || isTime(second))
    return isMixed && !sortsRightly(odd[0]!) ? 'suspect' : 'fine'
  }
  return [spellingProbe(comparison, judge)]
}

function spellingProbe(comparison: Comparison, judge: Probe['judge']): Probe {
  const { part, subject, other } = comparison
  return {
    parts: [subject, other],
    needs: 'all',
    judge,
    explain(a, b) {
      const [odd, side] = isOtherSpelling(a) ? [a, subject] : [b as string, other]
      const advice = isConstant(side) ? literalAdvice(odd, subject) : readingAdvice(odd, side)
      const problem = `${describe(odd)} is not an ISO date, so it is compared as text; ${advice}`
      return doubtAbout(part, 'comparison', problem)
    },
  }
}

function literalAdvice(text: string, subject: Part): string {
  if (ISO_START.test(text))
    return `write a whole date, or for that period, startsWith(text(${shortened(subject.text)}), "${text}")`
  return `write it as year, month and day: ${isoOf(text) ?? 'as in "2024-01-31"'}`
}

/** The ISO spelling of a date, if it can mean only one thing. */
function isoOf(text: string): string | undefined {
  try {
    return JSON.stringify(isoText(toDate(text))!.replace('T00:00:00.000Z', ''))
  } catch {
    return undefined
  }
}

function readingAdvice(example: string, side: Part): string {
  const name = shortened(side.text)
  if (isoOf(example) !== undefined) return `write date(${name}), and any other date as ISO text`
  const mark = /^\d\d?([./-])/.exec(example)?.[1]
  const format = mark === undefined ? 'YYYYMMDD' : ['DD', 'MM', 'YYYY'].join(mark)
  return `read it with its format, as in date(${name}, "${format}"), and write any other date as ISO text`
}

/** The mix-ups of `mm` and `MM` that a format shows by itself are refused when it is read. */
export function formatProbes(part: Part): Probe[] {
  if (part.operator !== 'formatDate') return []
  const [subject, format] = [part.operands[0]!, constantOf(part.operands[1]!)]
  if (typeof format !== 'string') return []
  if (/D.*hh/.test(format) && !format.includes('A')) {
    const problem = `hh counts to 12, so morning and evening look alike; write "${format.replace('hh', 'HH')}", or add A for AM and PM`
    return [known(doubtAbout(part, 'value', problem))]
  }
  if (!format.includes('mm') || /[MHhs]/.test(format)) return []
  const problem = `mm is the minutes, and ${shortened(subject.text)} holds days; for the month, write "${format.replace('mm', 'MM')}"`
  const judge = (value: unknown): Verdict => {
    if (isMissing(value)) return undefined
    const spelt = zonelessAsText(value)
    const isDay = typeof spelt === 'string' ? ISO_SHAPE.test(spelt) : toTime(value)! % DAY === 0
    return isDay ? 'suspect' : 'fine'
  }
  return [
    { parts: [subject], needs: 'all', judge, explain: () => doubtAbout(part, 'value', problem) },
  ]
}
