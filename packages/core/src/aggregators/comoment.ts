import { sumError, Wide } from './wide.js'

/**
 * How two series vary together; of one series with itself, how it spreads. Values are measured
 * from the first pair, so a large common offset costs no accuracy, and are summed in wide numbers.
 */
export class Comoment {
  count = 0
  private originX = 0
  private originY = 0
  private sumX = new Wide()
  private sumY = new Wide()
  private sumXY = new Wide()

  static load(saved: unknown): Comoment {
    const numbers = saved as number[]
    const wideAt = (index: number): Wide => Wide.of(numbers[index]!, numbers[index + 1])
    const loaded = new Comoment()
    ;[loaded.count, loaded.originX, loaded.originY] = numbers as [number, number, number]
    ;[loaded.sumX, loaded.sumY, loaded.sumXY] = [wideAt(3), wideAt(5), wideAt(7)]
    return loaded
  }

  save(): number[] {
    const sums = [this.sumX, this.sumY, this.sumXY].flatMap(({ high, low }) => [high, low])
    return [this.count, this.originX, this.originY, ...sums]
  }

  add(x: number, y: number): this {
    if (this.count++ === 0) {
      this.originX = x
      this.originY = y
    }
    const dx = x - this.originX
    const dy = y - this.originY
    const dxLow = sumError(x, -this.originX, dx)
    const dyLow = sumError(y, -this.originY, dy)
    this.sumX.add(dx).low += dxLow
    this.sumY.add(dy).low += dyLow
    this.sumXY.addProduct(dx, dxLow, dy, dyLow)
    return this
  }

  /** Moves the other's sums to this origin, and adds them. */
  merge(other: Comoment): Comoment {
    if (other.count === 0) return this
    if (this.count === 0) return other
    const shiftX = Wide.of(other.originX).add(-this.originX)
    const shiftY = Wide.of(other.originY).add(-this.originY)
    const movedX = shiftX.times(Wide.of(other.count)).addWide(other.sumX)
    const movedY = shiftY.times(Wide.of(other.count)).addWide(other.sumY)
    this.sumXY.addWide(other.sumXY).addWide(shiftX.times(movedY)).addWide(shiftY.times(other.sumX))
    this.sumX.addWide(movedX)
    this.sumY.addWide(movedY)
    this.count += other.count
    return this
  }

  /** The sample covariance, which needs two pairs. */
  get covariance(): number | null {
    if (this.count < 2) return null
    const centred = this.sumX.times(this.sumY).dividedBy(-this.count).addWide(this.sumXY)
    return centred.dividedBy(this.count - 1).value
  }
}
