/** Text, and other libraries' decimals, count by their digits. Only the result is rounded to a number. */
import { nearestOf, toDecimal, type Scaled } from '@keyfold/core/internal'

/** One operator, for each form that its operands can have. */
export interface Forms {
  readonly ofNumbers: (a: number, b: number) => number
  readonly ofDecimals: (a: Scaled, b: Scaled) => Scaled | null
  /** Making both operands ten times larger makes the result ten to this power larger. */
  readonly degree: 0 | 1 | 2
}

const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6]

/** A number keeps any 15 digits. */
const SHORT_UNITS = 1e15
const SHORT_LENGTH = 15

export function scaledOf(value: unknown): Scaled {
  if (Number.isSafeInteger(value)) return [BigInt(value as number), 0]
  const { units, scale } = toDecimal(value)
  return [units, scale]
}

/** `a` and `b` are the numbers nearest to `left` and `right`. `NaN` stands for no result. */
export function byDigits(
  forms: Forms,
  left: unknown,
  right: unknown,
  a: number,
  b: number,
): number {
  const quick = isShort(left) && isShort(right) ? byWholeNumbers(forms, a, b) : undefined
  if (quick !== undefined) return quick
  try {
    const result = forms.ofDecimals(scaledOf(left), scaledOf(right))
    return result === null ? NaN : nearestOf(result)
  } catch {
    // An infinity has no digits, and a decimal has at most 1,000 on either side of the point.
    return forms.ofNumbers(a, b)
  }
}

/** Whether the nearest number is written with the same digits. */
function isShort(value: unknown): boolean {
  return typeof value === 'number' || (typeof value === 'string' && value.length <= SHORT_LENGTH)
}

/** Amounts are whole numbers of cents or the like. That saves bigints, which take five times as long. */
function byWholeNumbers({ ofNumbers, degree }: Forms, a: number, b: number): number | undefined {
  for (const scale of POWERS_OF_TEN) {
    const x = Math.round(a * scale)
    const y = Math.round(b * scale)
    if (x / scale !== a || y / scale !== b) continue
    const units = ofNumbers(x, y)
    if (!(Math.max(Math.abs(x), Math.abs(y), Math.abs(units)) < SHORT_UNITS)) return undefined
    // Adding 0 turns -0 into 0.
    return units / (degree === 2 ? scale * scale : degree === 1 ? scale : 1) + 0
  }
  return undefined
}
