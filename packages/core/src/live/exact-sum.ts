import { sumError } from '../aggregators/wide.js'

/**
 * A sum of numbers with no rounding at all, so that adding the negative of one leaves no trace of it. It
 * is a few partial sums that share no bits, from the smallest up (Shewchuk's expansion).
 */
export class ExactSum {
  private readonly partials: number[] = []
  private length = 0

  /** The total must stay finite. */
  add(value: number): void {
    const { partials } = this
    let carried = value
    let kept = 0
    for (let index = 0; index < this.length; index++) {
      const sum = carried + partials[index]!
      const lost = sumError(carried, partials[index]!, sum)
      if (lost !== 0) partials[kept++] = lost
      carried = sum
    }
    if (carried !== 0) partials[kept++] = carried
    this.length = kept
  }

  /** The nearest number, which depends only on the total, and not on how it came about. */
  nearest(): number {
    const { partials } = this
    let total = 0
    let lost = 0
    let rest = this.length
    while (rest > 0 && lost === 0) {
      const sum = total + partials[--rest]!
      lost = sumError(total, partials[rest]!, sum)
      total = sum
    }
    // Half a last digit was rounded to even, but the smaller partials may tip it the other way.
    const isTipped = rest > 0 && lost < 0 === partials[rest - 1]! < 0
    return isTipped && total + 2 * lost - total === 2 * lost ? total + 2 * lost : total
  }

  /** What {@link nearest} leaves out. */
  remainder(): number {
    const nearest = this.nearest()
    this.add(-nearest)
    const remainder = this.nearest()
    this.add(nearest)
    return remainder
  }
}
