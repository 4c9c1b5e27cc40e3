/** V8 copies shorter slices. A longer one points into its parent, and keeps all of it alive. */
const SHORTEST_SHARED = 13

const POINT = 46

const POWERS_OF_TEN = /* @__PURE__ */ Array.from({ length: 16 }, (_, power) => Number(`1e${power}`))

/** Text that can be kept, as a key for instance, without keeping the chunk it was cut from. */
export function detach(slice: string): string {
  return slice.length < SHORTEST_SHARED ? slice : ` ${slice}`.slice(1)
}

/**
 * The common kind of number, read in place: a minus, at most 15 digits with no leading zero, and a
 * decimal mark. Digits and power of ten are then both exact, so one division rounds correctly. For all
 * else, it gives `NaN`.
 */
export function readShortDecimal(text: string, start: number, end: number, mark = POINT): number {
  const isNegative = text.charCodeAt(start) === 45
  const first = isNegative ? start + 1 : start
  let digits = 0
  let point = -1
  if (first === end || end - first > 15) return NaN
  for (let index = first; index < end; index++) {
    const digit = text.charCodeAt(index) - 48
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit
    else if (digit === mark - 48 && point < 0 && index > first && index < end - 1) point = index
    else return NaN
  }
  if (text.charCodeAt(first) === 48 && first + 1 !== end && first + 1 !== point) return NaN
  const value = point < 0 ? digits : digits / POWERS_OF_TEN[end - point - 1]!
  return isNegative ? -value : value
}
