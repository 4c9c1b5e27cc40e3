import type { Warn, Wording } from '@keyfold/core/internal'

/** Says things about the row at hand, once for each kind and column. */
export class RowWarnings {
  /** The line on which the row starts. */
  line = 0
  /** Set where a row needs no word about its cells: it has had one, or is read a second time. */
  isQuiet = false
  private readonly given = new Set<string>()
  private readonly warn: Warn

  constructor(warn: Warn) {
    this.warn = warn
  }

  turnTo(line: number): void {
    this.line = line
    this.isQuiet = false
  }

  /** The text is made only if it is needed. */
  once(code: string, text: () => Wording, path?: string): void {
    const key = path === undefined ? code : `${code} ${path}`
    if (this.isQuiet || this.given.has(key)) return
    this.given.add(key)
    this.warn({ code, path, line: this.line, text: text() })
  }
}
