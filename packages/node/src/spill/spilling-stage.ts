import { KeyfoldError } from '@keyfold/core'
import type { Divisible, Part, Stage } from '@keyfold/core/internal'
import { BlockFile } from './block-file.js'
import { Gauge } from './gauge.js'
import { atOnce, reducePartition, type Reducing } from './reduce.js'
import { FAN, mergeRuns, type Run } from './runs.js'
import { Shuffle } from './shuffle.js'

/** Where and when a stage's state goes to disk. */
export interface Spilling {
  /** What one stage may hold, in bytes. */
  readonly budget: number
  readonly directory: string | undefined
}

/**
 * A divisible stage that moves its parts to a file whenever they outgrow the budget. At the end,
 * each partition is merged by itself, and a merge of the sorted runs restores the order that memory
 * would give.
 */
export class SpillingStage implements Stage {
  private readonly parts: Divisible
  private readonly gauge: Gauge
  private file: BlockFile | undefined
  private shuffle: Shuffle | undefined
  private runs: Run[] = []
  private readonly stage: Stage
  private readonly reducing: Reducing

  constructor(stage: Stage, reopen: () => Stage, { budget, directory }: Spilling) {
    this.stage = stage
    this.parts = stage.divisible!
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
    this.parts.merge(part)
    if (this.gauge.isOver()) this.spill()
  }

  flush(): Iterable<unknown> {
    if (this.file === undefined) return this.stage.flush?.() ?? []
    this.spill()
    const { parts: divisible, file, reducing } = this
    const sorted = divisible.isKeyed
      ? this.runs.map((run) => atOnce(reducePartition([run], file, reducing)))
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
    this.parts.divide()
    this.runs = (this.shuffle ??= new Shuffle(this.parts, this.reducing.scratch(), FAN)).drain()
  }
}
