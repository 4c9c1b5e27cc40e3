import type { Context } from '../engine/stage.js'
import { NO_MATCH } from '../join/match-watch.js'

/** Passes on the warnings of many runs of one step, without repeating them for each. */
export class InnerWarnings {
  hasRows = false
  runsEnded = 0
  private readonly stepsHeard = new Set<string>()
  private noMatch: string | undefined
  private runsUnmatched = 0

  constructor(private readonly context: Context) {}

  /** `text` starts with the name of its step. */
  note(text: string): void {
    const [step = ''] = text.split(':', 1)
    if (text.startsWith(`${step}: ${NO_MATCH}`)) {
      this.noMatch ??= text
      this.runsUnmatched++
    } else if (!this.stepsHeard.has(step)) {
      this.stepsHeard.add(step)
      this.context.warn(text)
    }
  }

  /** A join that matches nothing in one group is no surprise. It is one if no group had a match. */
  report(): void {
    const isGeneral = !this.hasRows || this.runsUnmatched >= this.runsEnded
    if (this.noMatch !== undefined && isGeneral) this.context.warn(this.noMatch)
  }
}
