/** Calculations that give a value, but not the one that was meant. */
import {
  describe,
  isExactDecimal,
  isList,
  isMissing,
  keepsDigits,
  parseDecimal,
  toTime,
} from '@keyfold/core/internal'
import { columnAdvice } from '../functions/lists.js'
import { DAY, durationAdvice, isDate } from '../operators/shift-date.js'
import { zonelessAsText } from '../operators/zoneless.js'
import { shortened } from '../syntax/mistake.js'
import { constantOf, isConstant, pathOf, type Part } from '../syntax/part.js'
import { kindOfPart } from './kinds.js'
import { doubtAbout, type Probe, type Verdict } from './probe.js'

export function arithmeticProbes(part: Part): Probe[] {
  const { operator = '', operands } = part
  if (isConstant(part)) return []
  if (operands.length === 1)
    return operator === 'min' || operator === 'max' ? [loneValueProbe(part, operator)] : []
  if (!['+', '-', '*', '/', '%'].includes(operator)) return []
  const [left, right] = operands as [Part, Part]
  return [joinedNumbersProbe, joinedDurationProbe, fewMillisecondsProbe, lostDigitsProbe].flatMap(
    (probeFor) => probeFor(part, left, right) ?? [],
  )
}

/** `max(a)` of one number is that number, where SQL gives the greatest of the column. */
function loneValueProbe(part: Part, name: string): Probe {
  const operand = part.operands[0]!
  const advice = columnAdvice(name, shortened(pathOf(operand) ?? `{ expr: '${operand.text}' }`))
  return {
    parts: [operand],
    needs: 'all',
    judge: (value) => (isMissing(value) ? undefined : isList(value) ? 'fine' : 'suspect'),
    explain: () =>
      doubtAbout(part, 'value', `the ${name} of one value is that value itself; ${advice}`),
  }
}

/** `a + b` of numbers that came as text. Whoever writes `text(a) + b` means to join them. */
function joinedNumbersProbe(part: Part, left: Part, right: Part): Probe | undefined {
  if (part.operator !== '+' || kindOfPart(left) || kindOfPart(right)) return undefined
  // In `a + b + c`, the warning about `a + b` is enough.
  if (left.operator === '+') return undefined
  const [a, b] = [shortened(left.text), shortened(right.text)]
  return {
    parts: [left, right],
    needs: 'all',
    judge(x, y) {
      const verdicts = [judgeAddend(x), judgeAddend(y)]
      if (verdicts.includes('fine')) return 'fine'
      return verdicts.includes(undefined) ? undefined : 'suspect'
    },
    explain(x, y) {
      const problem = `both sides are numbers as text, such as ${describe(x)} and ${describe(y)}, so they are joined; to add them, write decimal(${a}) + decimal(${b}), and to join them, text(${a}) + ${b}`
      return doubtAbout(part, 'value', problem)
    },
  }
}

/** Digits after a leading zero are a code, and no amount. */
function judgeAddend(value: unknown): Verdict {
  if (isMissing(value) || value === '') return undefined
  const isAmount =
    typeof value === 'string' && parseDecimal(value) !== undefined && !/^0\d/.test(value)
  return isAmount ? 'suspect' : 'fine'
}

/** `day + "1d"` joins two texts. */
function joinedDurationProbe(part: Part, left: Part, right: Part): Probe | undefined {
  const adviceFor = (value: unknown): string | undefined =>
    durationAdvice(`date(${shortened(left.text)})`, '+', value)
  if (part.operator !== '+' || kindOfPart(left) === 'numbers') return undefined
  if (isConstant(right) && adviceFor(constantOf(right)) === undefined) return undefined
  return {
    parts: [left, right],
    needs: 'one',
    judge(a, b) {
      if (isMissing(a) || isMissing(b)) return undefined
      const text = zonelessAsText(a)
      const isTime = typeof text === 'string' && toTime(text) !== undefined
      return isTime && adviceFor(b) !== undefined ? 'suspect' : 'fine'
    },
    explain: (_, b) =>
      doubtAbout(part, 'value', `${describe(b)} is joined to the date as text; ${adviceFor(b)}`),
  }
}

/** `date(day) + 7` adds milliseconds, where SQL adds days. `- 1` is the end of the day before. */
function fewMillisecondsProbe(part: Part, left: Part, right: Part): Probe | undefined {
  const { operator } = part
  const count = constantOf(right)
  if ((operator !== '+' && operator !== '-') || kindOfPart(left) === 'numbers') return undefined
  if (typeof count !== 'number' || count < (operator === '-' ? 2 : 1) || count > 366)
    return undefined
  const problem = `this moves a day by milliseconds; for days, write ${shortened(left.text)} ${operator} ${count} * ${DAY}`
  return {
    parts: [left],
    needs: 'all',
    judge(value) {
      if (isMissing(value)) return undefined
      return isDate(value) && toTime(value)! % DAY === 0 ? 'suspect' : 'fine'
    },
    explain: () => doubtAbout(part, 'value', problem),
  }
}

/** Digits that are lost to floating point: those of long text, or before a decimal comes in. */
function lostDigitsProbe(part: Part, left: Part, right: Part): Probe | undefined {
  if (kindOfPart(part) === 'text') return undefined
  const isNoisy = (side: Part, value: unknown, other: unknown): boolean =>
    isExactDecimal(other) &&
    ['+', '-', '*'].includes(side.operator ?? '') &&
    side.operands.length === 2 &&
    typeof value === 'number' &&
    /\.\d*(?:0{9}|9{9})\d/.test(String(value))
  const isCut = (value: unknown, other: unknown): boolean =>
    part.operator !== '+' && !isExactDecimal(other) && isLongFraction(value)
  return {
    parts: [left, right],
    needs: 'one',
    judge(a, b) {
      if (typeof a === 'number' && typeof b === 'number') return 'fine'
      const isLost = isNoisy(left, a, b) || isNoisy(right, b, a) || isCut(a, b) || isCut(b, a)
      return isLost ? 'suspect' : undefined
    },
    explain(a, b) {
      const [side, value] = isNoisy(left, a, b) || isCut(a, b) ? [left, a] : [right, b]
      const name = shortened(side.text)
      const problem =
        typeof value === 'string'
          ? `${describe(value)} has more digits than a number can hold; write decimal(${name}) to keep them`
          : `${name} is worked out with numbers, and gives ${String(value)} before it meets the decimal; write decimal(${shortened(side.operands[0]!.text)}) in it`
      return doubtAbout(part, 'value', problem)
    },
  }
}

/** Whole numbers stay exact at any length. */
function isLongFraction(value: unknown): boolean {
  if (typeof value !== 'string' || !/\.\d*[1-9]/.test(value)) return false
  const number = parseDecimal(value)
  return number !== undefined && !keepsDigits(value, number)
}
