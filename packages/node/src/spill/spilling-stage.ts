import { KeyfoldError } from '@keyfold/core'
import { isReject, messageOf, type Divisible, type Part, type Stage } from '@keyfold/core/internal'
import { BlockFile } from './block-file.js'
import { Gauge } from './gauge.js'
import { reducePartition, type Reducing } from './reduce.js'
import { FAN, mergeRuns, Partitioner, writeRun, type Run } from './runs.js'

/** Where and when a stage's state goes to disk. */
export interface Spilling {
  /** What one stage may hold, in bytes. */
  readonly budget: number
  readonly directory: string | undefined
}

/**
 * A divisible stage that moves its parts to a file whenever they outgrow the budget. Keyed parts are
 * dealt out by key, and each partition is merged by itself; others are written as sorted runs.
 * Either way, the end is a merge of sorted runs, which restores the order that memory would give.
 */
export class SpillingStage implements Stage {
  readonly divisible: Divisible
  private readonly gauge: Gauge
  private file: BlockFile | undefined
  private partitioner: Partitioner | undefined
  private runs: Run[] = []
  private readonly stage: Stage
  private readonly reducing: Reducing

  constructor(stage: Stage, reopen: () => Stage, { budget, directory }: Spilling) {
    this.stage = stage
    this.divisible = stage.divisible!
    this.gauge = new Gauge(stage, budget)
    this.reducing = {
      reopen,
      budget,
      scratch: () => (this.file ??= BlockFile.temporary(directory)),
    }
  }

  push(record: unknown): unknown {
    const row = this.stage.push(record)
    if (this.gauge.isOver()) this.spill()
    return row
  }

  /** Takes in a part that was made elsewhere. */
  merge(part: Part): void {
    this.divisible.merge(part)
    if (this.gauge.isOver()) this.spill()
  }

  flush(): Iterable<unknown> {
    if (this.file === undefined) return this.stage.flush?.() ?? []
    this.spill()
    const { divisible, file, reducing } = this
    const sorted = divisible.isKeyed
      ? this.runs.map((run) => reducePartition([run], file, reducing))
      : this.runs
    return divisible.finish(mergeRuns(sorted, divisible.compare, reducing.scratch))
  }

  save(): unknown {
    if (this.file === undefined) return this.stage.save?.()
    throw new KeyfoldError('bad-state', 'cannot take a snapshot of state that has spilled to disk')
  }

  load(saved: unknown): void {
    this.stage.load?.(saved)
  }

  close(): void {
    this.file?.close()
  }

  private spill(): void {
    const { divisible } = this
    const file = this.reducing.scratch()
    divisible.divide()
    try {
      if (!divisible.isKeyed) this.runs.push(writeRun(file, divisible.take()))
      else this.runs = (this.partitioner ??= new Partitioner(file, FAN, 0)).deal(divisible.take())
    } catch (error) {
      // The parts are gone from memory, so this can never be a reject of the record in hand.
      if (error instanceof KeyfoldError && !isReject(error)) throw error
      throw new KeyfoldError('bad-state', `cannot spill: ${messageOf(error)}`, { cause: error })
    }
  }
}
