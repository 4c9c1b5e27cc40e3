import type { Divisible, Part } from '@keyfold/core/internal'
import { BlockFile } from './block-file.js'
import { atOnce, reducePartition } from './reduce.js'
import { FAN, mergeRuns, type Run } from './runs.js'
import { Shuffle } from './shuffle.js'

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
  private readonly divisible: Divisible
  private readonly budget: number

  constructor(divisible: Divisible, { budget, directory }: Spilling) {
    this.divisible = divisible
    this.budget = budget
    this.file = BlockFile.temporary(directory)
    this.shuffle = new Shuffle(divisible, this.file, FAN)
  }

  add(parts: Iterable<Part>): void {
    this.runs = this.shuffle.add(parts)
  }

  /** The stage's output, once all parts are in. */
  finish(): Iterable<unknown> {
    const { divisible, file, budget } = this
    const scratch = (): BlockFile => file
    const sorted = divisible.isKeyed
      ? this.runs.map((run) => atOnce(reducePartition([run], file, { divisible, budget, scratch })))
      : this.runs
    return divisible.finish(mergeRuns(sorted, divisible.compare, scratch))
  }

  close(): void {
    this.file.close()
  }
}
