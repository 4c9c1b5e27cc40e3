import {
  addAt,
  addProductAt,
  dividedBy,
  nearest,
  plus,
  sumError,
  times,
  wideAt,
  type Wide,
} from './wide.js'

/**
 * How two series vary together; of one series with itself, how it spreads. Values are measured
 * from the first pair, so a large common offset costs no accuracy, and are summed in wide numbers.
 *
 * It is nine numbers in a row, so that a table can pack it. Their order is its saved form.
 */
export type Comoment = Float64Array

const COUNT = 0
const ORIGIN_X = 1
const ORIGIN_Y = 2
const SUM_X = 3
const SUM_Y = 5
const SUM_XY = 7
export const COMOMENT_WIDTH = 9

export function createComoment(): Comoment {
  return new Float64Array(COMOMENT_WIDTH)
}

export function saveComoment(comoment: Comoment): number[] {
  return Array.from(comoment)
}

export function loadComoment(saved: unknown): Comoment {
  return new Float64Array(saved as number[])
}

/** Adds a pair to the comoment that starts at `at`. */
export function addPair(numbers: Float64Array, at: number, x: number, y: number): void {
  if (numbers[at + COUNT]!++ === 0) {
    numbers[at + ORIGIN_X] = x
    numbers[at + ORIGIN_Y] = y
  }
  const originX = numbers[at + ORIGIN_X]!
  const originY = numbers[at + ORIGIN_Y]!
  const dx = x - originX
  const dy = y - originY
  const dxLow = sumError(x, -originX, dx)
  const dyLow = sumError(y, -originY, dy)
  addAt(numbers, at + SUM_X, dx, dxLow)
  addAt(numbers, at + SUM_Y, dy, dyLow)
  addProductAt(numbers, at + SUM_XY, dx, dxLow, dy, dyLow)
}

/** Like {@link addPair}, for values that may be integers too long for a number. */
export function addLongPair(comoment: Comoment, x: number | bigint, y: number | bigint): void {
  if (typeof x === 'number' && typeof y === 'number') return addPair(comoment, 0, x, y)
  if (comoment[COUNT]!++ === 0) {
    comoment[ORIGIN_X] = Number(x)
    comoment[ORIGIN_Y] = Number(y)
  }
  const dx = distance(comoment[ORIGIN_X]!, x)
  const dy = distance(comoment[ORIGIN_Y]!, y)
  addAt(comoment, SUM_X, ...dx)
  addAt(comoment, SUM_Y, ...dy)
  addProductAt(comoment, SUM_XY, ...dx, ...dy)
}

function distance(origin: number, value: number | bigint): Wide {
  const near = Number(value)
  const rest = typeof value === 'bigint' && Number.isFinite(near) ? value - BigInt(near) : 0n
  const [high, low] = plus([near, Number(rest)], [-origin, 0])
  return plus([high, 0], [low, 0])
}

/** Moves the later one's sums to the earlier one's origin, and adds them. */
export function mergeComoments(earlier: Comoment, later: Comoment): Comoment {
  if (later[COUNT] === 0) return earlier
  if (earlier[COUNT] === 0) return later.slice()
  const count: Wide = [later[COUNT]!, 0]
  const shiftX = plus([later[ORIGIN_X]!, 0], [-earlier[ORIGIN_X]!, 0])
  const shiftY = plus([later[ORIGIN_Y]!, 0], [-earlier[ORIGIN_Y]!, 0])
  const movedX = plus(times(shiftX, count), wideAt(later, SUM_X))
  const movedY = plus(times(shiftY, count), wideAt(later, SUM_Y))
  addAt(earlier, SUM_XY, ...wideAt(later, SUM_XY))
  addProductAt(earlier, SUM_XY, ...shiftX, ...movedY)
  addProductAt(earlier, SUM_XY, ...shiftY, ...wideAt(later, SUM_X))
  addAt(earlier, SUM_X, ...movedX)
  addAt(earlier, SUM_Y, ...movedY)
  earlier[COUNT]! += later[COUNT]!
  return earlier
}

/** The sample covariance, which needs two pairs. */
export function covarianceOf(comoment: Comoment): number | null {
  const count = comoment[COUNT]!
  if (count < 2) return null
  const excess = dividedBy(times(wideAt(comoment, SUM_X), wideAt(comoment, SUM_Y)), -count)
  return nearest(dividedBy(plus(excess, wideAt(comoment, SUM_XY)), count - 1))
}
