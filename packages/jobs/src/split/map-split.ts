import { KeyfoldError } from '@keyfold/core'
import { NOTHING, Runner } from '@keyfold/core/adapter'
import { locate, stepOf, type Link, type Stage } from '@keyfold/core/internal'
import { type BlockFile, type Extent, Gauge, type Run, Shuffle } from '@keyfold/node/internal'
import type { Division } from './division.js'
import { PathWatch, type Sighting } from '../watch/path-watch.js'
import { RejectLog } from './reject-log.js'

/**
 * Ranks and record numbers in split n start at n times this. They are then in order across splits,
 * though no split knows how many records come before it.
 */
export const SPLIT_STRIDE = 2 ** 36

/** One split's records, with their lines counted from its own first. */
export interface SplitReader extends AsyncIterable<{
  readonly records: readonly unknown[]
  readonly lines: readonly number[]
  readonly bad?: KeyfoldError
}> {
  readonly lineCount: number
}

export interface MapTask {
  /** The split's place in the whole input. */
  readonly index: number
  readonly partitions: number
  readonly budget: number
  /** Whether to go on after a reject. */
  readonly keepsGoing: boolean
}

/** What a split came to. The extents lie in the task's file. */
export interface MapResult {
  readonly records: number
  readonly lines: number
  readonly runs: readonly (readonly Extent[])[]
  readonly shared: unknown
  readonly rejects: readonly Extent[]
  /** Whether it ended early, at the last of its rejects. */
  readonly hasFailed: boolean
  readonly sightings: readonly Sighting[]
}

/** Runs a pipeline's first half over one split, and writes the parts. Bad data is a result, not a throw. */
export async function mapSplit(
  division: Division,
  reader: SplitReader,
  file: BlockFile,
  task: MapTask,
): Promise<MapResult> {
  const first = task.index * SPLIT_STRIDE
  const log = new RejectLog(file)
  const watch = new PathWatch()
  let finish!: () => { runs: Run[]; shared: unknown }
  let line: number | undefined

  const gather: Link = {
    ...division.gather,
    open(context): Stage {
      const divisible = division.gather.open(context).divisible!
      const piece = divisible.divide(first)
      const gauge = new Gauge(() => piece.held(), task.budget)
      const shuffle = new Shuffle(divisible, file, task.partitions)
      finish = () => ({ runs: shuffle.add(piece.take()), shared: divisible.shared?.save() })
      return {
        push(record) {
          piece.push(record)
          if (gauge.isOver()) shuffle.add(piece.take())
          return NOTHING
        },
      }
    },
  }
  const refuse = (error: KeyfoldError): void => {
    if (!task.keepsGoing) throw error
    log.add(error)
  }
  const runner = new Runner(stepOf(watch.watch([...division.before, gather])), {
    onReject: (error) => refuse(locate(error, { line })),
  })
  runner.consumed = first

  let hasFailed = false
  try {
    for await (const { records, lines, bad } of reader) {
      for (let index = 0; index < records.length; index++) {
        line = lines[index]
        runner.push(records[index])
      }
      if (bad !== undefined) refuse(bad)
    }
  } catch (error) {
    // Trouble with this machine's disks may pass, so that is left for the caller to retry.
    if (!(error instanceof KeyfoldError) || error.code === 'storage' || isSystemError(error.cause))
      throw error
    log.add(error)
    hasFailed = true
  } finally {
    runner.close()
  }
  const { runs, shared } = hasFailed ? { runs: [], shared: undefined } : finish()
  return {
    records: runner.consumed - first,
    lines: reader.lineCount,
    runs: runs.map(({ extents }) => extents),
    shared,
    rejects: log.finish(),
    hasFailed,
    sightings: watch.sightings(),
  }
}

function isSystemError(cause: unknown): boolean {
  return cause instanceof Error && 'syscall' in cause
}
