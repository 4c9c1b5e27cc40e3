/** These and any number of at most 15 digits are exact, so one division rounds correctly. */
export const POWERS_OF_TEN = /* @__PURE__ */ Array.from({ length: 16 }, (_, power) =>
  Number(`1e${power}`),
)

/**
 * The common kind of number, read in place: a minus, at most 15 digits with no leading zero, and a
 * decimal mark. For all else, it gives `NaN`.
 */
export function readShortDecimal(
  codes: Uint16Array | Uint8Array,
  start: number,
  end: number,
  mark: number,
): number {
  const isNegative = codes[start] === 45
  const first = isNegative ? start + 1 : start
  let digits = 0
  let point = -1
  if (first === end || end - first > 15) return NaN
  for (let index = first; index < end; index++) {
    const digit = codes[index]! - 48
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit
    else if (digit === mark - 48 && point < 0 && index > first && index < end - 1) point = index
    else return NaN
  }
  if (codes[first] === 48 && first + 1 !== end && first + 1 !== point) return NaN
  const value = point < 0 ? digits : digits / POWERS_OF_TEN[end - point - 1]!
  return isNegative ? -value : value
}

/**
 * Generated code for {@link readShortDecimal}. `start` and `end` name variables, and `codes` and
 * `POWERS_OF_TEN` must be in scope. It declares `isShort`, `decimals` and `number`, but works `number`
 * out only if `isWanted`.
 */
export function shortDecimalSource(
  start: string,
  end: string,
  mark: number,
  isWanted: boolean,
): string {
  const digits = `for (let digit; (digit = codes[index] - 48) >= 0 && digit <= 9; index++) {
    ${isWanted ? 'number = number * 10 + digit' : ''}
  }`
  const value = `if (isShort && decimals > 0) number /= POWERS_OF_TEN[decimals]
    if (first > ${start}) number = -number`
  return `const first = codes[${start}] === 45 ? ${start} + 1 : ${start}
    let index = first, number = 0, decimals = 0
    ${digits}
    const point = index
    if (point + 1 < ${end} && codes[point] === ${mark}) {
      index++
      ${digits}
      decimals = index - point - 1
    }
    const isShort = index === ${end} && point > first && index - first <= 15
      && (codes[first] !== 48 || point === first + 1)
    ${isWanted ? value : ''}`
}
