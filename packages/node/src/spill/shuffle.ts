import { KeyfoldError } from '@keyfold/core'
import { isReject, messageOf, type Divisible } from '@keyfold/core/internal'
import type { BlockFile } from './block-file.js'
import { Partitioner, writeRun, type Run } from './runs.js'

/**
 * Moves a stage's parts to a file, as often as need be. Keyed parts are dealt out to a run for each
 * partition. Others make one sorted run each time.
 */
export class Shuffle {
  private readonly partitioner: Partitioner
  private readonly sorted: Run[] = []
  private readonly divisible: Divisible
  private readonly file: BlockFile

  constructor(divisible: Divisible, file: BlockFile, partitions: number) {
    this.divisible = divisible
    this.file = file
    this.partitioner = new Partitioner(file, partitions, 0)
  }

  /** Empties the stage, and returns all runs so far. */
  drain(): Run[] {
    const { divisible } = this
    try {
      if (divisible.isKeyed) return this.partitioner.deal(divisible.take())
      this.sorted.push(writeRun(this.file, divisible.take()))
      return this.sorted
    } catch (error) {
      // The parts are gone from memory, so this must not pass for a reject of the record in hand.
      if (error instanceof KeyfoldError && !isReject(error)) throw error
      throw new KeyfoldError('bad-state', `cannot save state: ${messageOf(error)}`, {
        cause: error,
      })
    }
  }
}
