import { Scanner } from './scanner.js'
import type { Syntax } from './syntax.js'

/** Scans lines of text. A line is one cell, or one for each named group of a pattern. */
export class LineScanner extends Scanner {
  /** Whether the line just scanned matches the pattern, if there is one. */
  isMatch = true
  private readonly pattern: RegExp | undefined

  constructor(syntax: Syntax) {
    super(syntax)
    this.pattern = syntax.pattern && new RegExp(syntax.pattern.source, syntax.pattern.flags)
  }

  /** An empty line is a line too, unless it fails the pattern. */
  override isBlank(): boolean {
    return this.count === 0 || (!this.isMatch && this.isEmpty())
  }

  protected scanCells(from: number, isLast: boolean): number {
    const end = this.lineEnd(from)
    if (end === this.text.length && !isLast) return end
    const line = this.text.slice(from, end)
    const groups = this.pattern?.exec(line)?.groups
    this.isMatch = this.pattern === undefined || groups !== undefined
    if (groups === undefined) this.addCell(from, end, 0)
    for (const name in groups) {
      // Any place that holds the same text will do, and is found faster than by the `d` flag.
      const cell = groups[name] ?? ''
      const start = from + line.indexOf(cell)
      this.addCell(start, start + cell.length, 0)
    }
    return end
  }
}
