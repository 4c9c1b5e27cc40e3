import { KeyfoldError } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import type { Divisible, Piece, Stage } from '@keyfold/core/internal'
import { Gauge } from './gauge.js'
import { Overflow, type Spilling } from './overflow.js'
import { IN_MEMORY } from './workspace.js'

/** A stage that has outgrown its budget: what takes its records, and where their parts go. */
interface Spilled {
  readonly piece: Piece
  readonly overflow: Overflow
}

/** A divisible stage that moves its parts to a file whenever they outgrow the budget. */
export class SpillingStage implements Stage {
  readonly afterFlush: Stage['afterFlush']
  private spilled: Spilled | undefined
  private readonly gauge: Gauge
  private readonly stage: Stage
  private readonly parts: Divisible
  private readonly spilling: Spilling

  constructor(stage: Stage, divisible: Divisible, spilling: Spilling) {
    this.stage = stage
    this.afterFlush = stage.afterFlush
    this.parts = divisible
    this.spilling = spilling
    this.gauge = new Gauge(() => (this.spilled?.piece ?? stage).held!(), spilling.budget)
  }

  push(record: unknown): unknown {
    // Before the record, not after it: rows that it causes may still depend on the stage's state.
    if (this.gauge.isOver()) this.spill()
    if (this.spilled === undefined) return this.stage.push(record)
    this.spilled.piece.push(record)
    return NOTHING
  }

  flush(): Iterable<unknown> {
    return this.spilled === undefined
      ? (this.stage.flush?.(IN_MEMORY) ?? [])
      : this.spill().finish()
  }

  save(): unknown {
    if (this.spilled === undefined) return this.stage.save?.()
    throw new KeyfoldError('bad-state', 'cannot take a snapshot of state that has spilled to disk')
  }

  readonly load: Stage['load'] = (saved, migration) => this.stage.load?.(saved, migration)

  close(): void {
    this.spilled?.overflow.close()
  }

  private spill(): Overflow {
    const { piece, overflow } = (this.spilled ??= {
      overflow: new Overflow(this.parts, this.spilling),
      piece: this.parts.divide(),
    })
    overflow.add(piece.take())
    return overflow
  }
}
