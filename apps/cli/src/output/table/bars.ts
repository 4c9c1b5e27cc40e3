const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉']

/** Bars share one scale, which always holds zero. */
export class BarScale {
  private least = 0
  private most = 0

  include(value: number | undefined): void {
    if (value === undefined || !Number.isFinite(value)) return
    this.least = Math.min(this.least, value)
    this.most = Math.max(this.most, value)
  }

  /** Changes whenever bars that were drawn before can no longer be compared with new ones. */
  get range(): string {
    return `${this.least} to ${this.most}`
  }

  /** A bar from zero, to the left for a negative value. No value but zero is too small to be seen. */
  draw(value: number | undefined, width: number): string {
    if (value === undefined || value === 0 || !Number.isFinite(value)) return ' '.repeat(width)
    // Halves, as the distance between two huge numbers may be no number.
    const span = this.most / 2 - this.least / 2
    const cells = (size: number): number => (size / 2 / span) * width
    const lowest = this.least < 0 ? 1 : 0
    const highest = this.most > 0 ? width - 1 : width
    const zero = Math.min(highest, Math.max(lowest, Math.round(cells(-this.least))))
    if (value < 0) {
      // There are no eighths that lean to the right, but there is a half.
      const halves = Math.min(2 * zero, Math.max(1, Math.round(2 * cells(-value))))
      const bar = (halves % 2 === 1 ? '▐' : '') + '█'.repeat(halves >> 1)
      return bar.padStart(zero).padEnd(width)
    }
    const eighths = Math.min(8 * (width - zero), Math.max(1, Math.round(8 * cells(value))))
    return (' '.repeat(zero) + '█'.repeat(eighths >> 3) + EIGHTHS[eighths % 8]!).padEnd(width)
  }
}
