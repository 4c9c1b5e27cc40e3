/** Calculations that give a value, but not the one that was meant. */
import {
  describe,
  isExactDecimal,
  isList,
  isMissing,
  isPrintOf,
  parseDecimal,
  toTime,
} from '@keyfold/core/internal'
import { columnAdvice } from '../functions/lists.js'
import { DAY, durationAdvice, isDate } from '../operators/shift-date.js'
import { zonelessAsText } from '../operators/zoneless.js'
import { shortened } from '../syntax/mistake.js'
import { constantOf, isConstant, pathOf, type Part } from '../syntax/part.js'
import { amountIn, kindOfPart } from './kinds.js'
import { doubtAbout, type Probe, type Verdict } from './probe.js'

/** A larger count beside a day is taken for milliseconds. */
const MOST_DAYS = 999

const OPERATORS: readonly (string | undefined)[] = ['+', '-', '*', '/', '%']

export function arithmeticProbes(part: Part): Probe[] {
  const { operator, operands } = part
  if (operator === 'decimal') return lateDecimalProbes(part, operands[0]!)
  if (isConstant(part)) return []
  if (operands.length === 1)
    return operator === 'min' || operator === 'max' ? [loneValueProbe(part, operator)] : []
  if (!isArithmetic(part)) return []
  const [left, right] = operands as [Part, Part]
  return [joinedNumbersProbe, joinedDurationProbe, fewMillisecondsProbe, lostDigitsProbe].flatMap(
    (probeFor) => probeFor(part, left, right) ?? [],
  )
}

function isArithmetic({ operator, operands }: Part): boolean {
  return OPERATORS.includes(operator) && operands.length === 2
}

/** `max(a)` of one number is that number, where SQL gives the greatest of the column. */
function loneValueProbe(part: Part, name: string): Probe {
  const operand = part.operands[0]!
  const path = pathOf(operand)
  const advice = columnAdvice(name, path ? inSpec(path) : `{ expr: ${inSpec(operand.text)} }`)
  return {
    parts: [operand],
    needs: 'all',
    judge: (value) => (isMissing(value) ? undefined : isList(value) ? 'fine' : 'suspect'),
    explain: () =>
      doubtAbout(part, 'value', `the ${name} of one value is that value itself; ${advice}`),
  }
}

/** Text as it has to be written in YAML, between braces. */
function inSpec(text: string): string {
  return /^[a-z_][\w.]*$/i.test(text) ? text : `'${shortened(text).replaceAll("'", "''")}'`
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

function judgeAddend(value: unknown): Verdict {
  if (isMissing(value) || value === '') return undefined
  return typeof value === 'string' && amountIn(value) !== undefined ? 'suspect' : 'fine'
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
  if (operator !== '+' && operator !== '-') return undefined
  // In `date(day) + 86400000 - 100`, the writer knows the unit.
  if (kindOfPart(left) === 'numbers' || isArithmetic(left)) return undefined
  const least = operator === '-' ? 2 : 1
  const problem = `this moves a day by milliseconds; for days, write ${shortened(left.text)} ${operator} ${shortened(right.text)} * ${DAY}`
  return {
    parts: [left, right],
    needs: 'all',
    judge(date, count) {
      if (isMissing(date) || isMissing(count)) return undefined
      const isDay = isDate(date) && toTime(date)! % DAY === 0
      if (!isDay || typeof count !== 'number' || Math.abs(count) > MOST_DAYS) return 'fine'
      if (Math.abs(count) >= least) return 'suspect'
      return isConstant(right) ? 'fine' : undefined
    },
    explain: () => doubtAbout(part, 'value', problem),
  }
}

/** `decimal(qty * price)` keeps the error of the product. */
function lateDecimalProbes(part: Part, operand: Part): Probe[] {
  if (!isArithmetic(operand)) return []
  return [
    {
      parts: [operand],
      needs: 'one',
      judge: (value) => (isNoisy(operand, value) ? 'suspect' : undefined),
      explain: (value) => doubtAbout(part, 'value', noiseProblem(operand, value)),
    },
  ]
}

/** Whether floating point has left its mark on a result, as on 3.3000000000000003. */
function isNoisy(part: Part, value: unknown): boolean {
  if (!isArithmetic(part) || typeof value !== 'number') return false
  const digits = String(value)
  return digits.length > 16 && /\.\d*(?:0{6}|9{6})\d{1,3}$/.test(digits)
}

function noiseProblem(part: Part, value: unknown): string {
  const first = part.operands[0]!
  return `${shortened(part.text)} is worked out with numbers, and gives ${String(value)} before it becomes a decimal; write decimal(${shortened(first.text)}) in it`
}

/** Digits that are lost to floating point: those of long text, or before a decimal comes in. */
function lostDigitsProbe(part: Part, left: Part, right: Part): Probe | undefined {
  if (kindOfPart(part) === 'text') return undefined
  const isLost = (side: Part, value: unknown, other: unknown): boolean =>
    isExactDecimal(other) ? isNoisy(side, value) : part.operator !== '+' && isLongFraction(value)
  return {
    parts: [left, right],
    needs: 'one',
    judge(a, b) {
      if (typeof a === 'number' && typeof b === 'number') return 'fine'
      return isLost(left, a, b) || isLost(right, b, a) ? 'suspect' : undefined
    },
    explain(a, b) {
      const [side, value] = isLost(left, a, b) ? [left, a] : [right, b]
      const problem =
        typeof value === 'string'
          ? `${describe(value)} has more digits than a number can hold; write decimal(${shortened(side.text)}) to keep them`
          : noiseProblem(side, value)
      return doubtAbout(part, 'value', problem)
    },
  }
}

/** Whole numbers stay exact at any length. */
function isLongFraction(value: unknown): boolean {
  if (typeof value !== 'string' || !/\.\d*[1-9]/.test(value)) return false
  const number = parseDecimal(value)
  return number !== undefined && !isPrintOf(value, number)
}
