import type { Divisible, Part } from '@keyfold/core/internal'
import { BlockFile } from './block-file.js'
import type { Run } from './blocks.js'
import { separateLoneParts } from './lone-parts.js'
import { atOnce } from './pausing.js'
import { reducePartition } from './reduce.js'
import { FAN } from './runs.js'
import { Shuffle } from './shuffle.js'
import { finishRuns } from './workspace.js'

/** Where and when a stage's state goes to disk. */
export interface Spilling {
  /** What one stage may hold, in bytes. */
  readonly budget: number
  readonly directory: string | undefined
}

/**
 * Parts that have outgrown memory, in a temporary file. At the end, each partition is merged by
 * itself, and a merge of the sorted runs restores the order that memory would give.
 */
export class Overflow {
  private readonly file: BlockFile
  private readonly shuffle: Shuffle
  private runs: Run[] = []
  /** Whether lone parts are fit for output as they lie: ready, and so far in output order. */
  private keepsLoneParts: boolean
  private last: Part | undefined
  private readonly divisible: Divisible
  private readonly budget: number

  constructor(divisible: Divisible, { budget, directory }: Spilling) {
    this.divisible = divisible
    this.budget = budget
    this.keepsLoneParts = divisible.passesLoneParts === true
    this.file = BlockFile.temporary(directory)
    this.shuffle = new Shuffle(divisible, this.file, FAN)
  }

  add(parts: Iterable<Part>): void {
    this.runs = this.shuffle.add(this.keepsLoneParts ? this.checkingOrder(parts) : parts)
  }

  /** The stage's output, once all parts are in. */
  finish(): Iterable<unknown> {
    const { divisible, runs } = this
    const sorted = divisible.isKeyed ? runs.flatMap((run) => this.reduce(run)) : runs
    return finishRuns(divisible, sorted, () => this.file)
  }

  close(): void {
    this.file.close()
  }

  private *checkingOrder(parts: Iterable<Part>): Generator<Part> {
    const { compare } = this.divisible
    for (const part of parts) {
      if (this.last !== undefined && compare(this.last, part) > 0) this.keepsLoneParts = false
      this.last = part
      yield part
    }
  }

  /** Sorted runs that together hold one partition's merged parts. */
  private reduce(run: Run): Run[] {
    const { divisible, file, budget } = this
    const separate = this.keepsLoneParts ? separateLoneParts(run, budget) : undefined
    const reducing = { divisible, budget, scratch: () => file }
    const merged = atOnce(reducePartition([separate?.repeated ?? run], file, reducing))
    return separate === undefined ? [merged] : [separate.lone, merged]
  }
}
