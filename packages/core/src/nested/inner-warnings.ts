import type { Context } from '../engine/stage.js'
import { warningWords, warnOnce, type Warn, type Warning } from '../error/warning.js'

/** Passes on the warnings of many runs of one step, without repeating them for each. */
export class InnerWarnings {
  hasRows = false
  runsEnded = 0
  private noMatch: Warning | undefined
  private runsUnmatched = 0
  private readonly warn: Warn

  constructor(context: Context) {
    this.warn = warnOnce(
      (warning) => context.warn({ ...warning, text: warningWords(warning) }),
      ({ step, code, path }) => JSON.stringify([step, code, path]),
    )
  }

  readonly note: Warn = (warning) => {
    if (warning.code !== 'no-join-match') return this.warn(warning)
    this.noMatch ??= warning
    this.runsUnmatched++
  }

  /** A join that matches nothing in one group is no surprise. It is one if no group had a match. */
  report(): void {
    const isGeneral = !this.hasRows || this.runsUnmatched >= this.runsEnded
    if (this.noMatch !== undefined && isGeneral) this.warn(this.noMatch)
  }
}
