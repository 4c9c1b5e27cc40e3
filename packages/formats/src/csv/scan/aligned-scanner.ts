import { DelimitedScanner } from './delimited-scanner.js'
import { CR, LF } from './line-ends.js'
import { SPACE } from './scanned-row.js'
import type { Syntax } from './syntax.js'

const TAB = 9

/** Scans columns that are aligned with runs of spaces or tabs. */
export class AlignedScanner extends DelimitedScanner {
  private readonly hasSpacesInCells: boolean

  constructor(syntax: Syntax) {
    super(syntax)
    this.hasSpacesInCells = syntax.gap === 2
  }

  protected override scanCells(from: number, isLast: boolean, hasQuoting: boolean): number {
    const { codes } = this
    for (let position = from; ;) {
      while (codes[position] === SPACE || codes[position] === TAB) position++
      if (this.endsCell(position)) return position
      if (codes[position] === this.quote && hasQuoting) {
        position = this.scanQuoted(position, isLast)
        if (position < 0) return position
        continue
      }
      const start = position
      while (!this.endsCell(position) || this.isInnerSpace(position)) position++
      this.addCell(start, position, 0)
    }
  }

  protected override endsCell(position: number): boolean {
    const code = this.codes[position]
    return code === SPACE || code === TAB || code === LF || code === CR
  }

  private isInnerSpace(position: number): boolean {
    return this.hasSpacesInCells && this.codes[position] === SPACE && !this.endsCell(position + 1)
  }
}
