import { KeyfoldError } from '@keyfold/core'
import { isReject, messageOf, type Divisible, type Part } from '@keyfold/core/internal'
import type { BlockFile } from './block-file.js'
import { RunWriter, type Run } from './blocks.js'
import { addPausing, atOnce, type Pausing } from './pausing.js'
import { Partitioner } from './runs.js'

/**
 * Moves a stage's parts to a file, as often as need be. Keyed parts are dealt out to a run for each
 * partition. Others make one sorted run each time.
 */
export class Shuffle {
  private readonly partitioner: Partitioner | undefined
  private readonly sorted: Run[] = []
  private readonly file: BlockFile

  constructor({ isKeyed }: Divisible, file: BlockFile, partitions: number) {
    this.file = file
    this.partitioner = isKeyed ? new Partitioner(file, partitions, 0) : undefined
  }

  /** Writes the parts, and returns all runs so far. */
  add(parts: Iterable<Part>): Run[] {
    return atOnce(this.addPausing(parts))
  }

  *addPausing(parts: Iterable<Part>): Pausing<Run[]> {
    try {
      if (this.partitioner !== undefined) {
        yield* addPausing(this.partitioner, parts)
        return this.partitioner.finish()
      }
      const writer = new RunWriter(this.file)
      yield* addPausing(writer, parts)
      this.sorted.push(writer.finish())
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
