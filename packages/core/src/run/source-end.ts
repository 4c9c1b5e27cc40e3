import { serialize } from '../codec/codec.js'
import type { RunState } from '../engine/saved-state.js'
import type { Stage } from '../engine/stage.js'
import type { Link } from '../engine/step.js'
import { KeyfoldError } from '../error/keyfold-error.js'

/**
 * The end of a run's source, which need not be the end of its input: a snapshot that is taken after
 * it can be resumed with another source. This knows which stages can go on then.
 */
export class SourceEnd {
  /** Set from the end of the source until, in a resumed run, another record comes. */
  isReached = false
  /** The first stage that cannot take such a record. */
  private spent = Infinity

  constructor(
    private readonly links: readonly Link[],
    private readonly stages: readonly Stage[],
  ) {}

  /**
   * How many stages take their state along when more input follows. Those behind one that restates
   * its whole result have seen only that result, and start afresh.
   */
  private get carried(): number {
    const position = this.stages.findIndex((stage) => stage.afterFlush === 'restates')
    return position < 0 ? this.stages.length : position + 1
  }

  /** A stage has stopped its input. If it is one that starts afresh, that stops only this flush. */
  noteStop(position: number): void {
    this.isReached &&= position >= this.carried
  }

  /** The saved form of a stage that has flushed, if it can take more input. */
  saveFlushed(position: number): unknown {
    const stage = this.stages[position]!
    const isCarried = this.isReached && position < Math.min(this.spent, this.carried)
    if (!isCarried || !outlivesFlush(stage)) return null
    try {
      const saved = stage.save?.() ?? null
      serialize(saved)
      return saved
    } catch {
      // It has spilled, or holds what cannot be saved. Only more input would need it, and is refused.
      return null
    }
  }

  load({ hasSourceEnded = false, flushed = 0, stages: saved }: RunState): void {
    this.isReached = hasSourceEnded
    if (!hasSourceEnded) return
    const spent = this.stages.slice(0, this.carried).findIndex((stage, position) => {
      if (this.links[position]!.isStateless === true || stage.save === undefined) return false
      return position < flushed ? saved[position] === null : !outlivesFlush(stage)
    })
    this.spent = spent < 0 ? Infinity : spent
  }

  /** The error for more input, if a stage cannot take it. */
  get refusal(): KeyfoldError | undefined {
    const step = this.links[this.spent]?.name
    if (step === undefined) return undefined
    return new KeyfoldError(
      'bad-snapshot',
      `cannot resume with more input: the snapshot was taken after its source had ended, when ${step} had given up its state; take the snapshot after the last record, before the source ends, or use runDurably`,
    )
  }

  /** More input has come. Gives the first stage that has to start afresh. */
  goOn(): number {
    this.isReached = false
    return this.carried
  }
}

function outlivesFlush(stage: Stage): boolean {
  return stage.flush === undefined || stage.afterFlush !== undefined
}
