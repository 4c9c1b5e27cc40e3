import { finishRuns, type Run } from '@keyfold/node/internal'
import { canMerge, mergeHere } from '../split/merge.js'
import { Collector, cutInputs } from './collector.js'
import type { Executor } from './executor.js'
import { runHere } from './here.js'
import type { Job } from './job.js'

/** Has an executor make parts of the splits, merges those, and runs the rest of the pipeline here. */
export async function* runDivided(job: Job, open: () => Executor): AsyncGenerator<unknown[], void> {
  const { division, spilling } = job.plan
  const executor = open()
  try {
    const splits = await cutInputs(job.plan, executor.splitSize)
    const mapped = await executor.map(splits)
    const results = mapped.map(({ result }) => result)
    if (results.length === 0 || !canMerge(division, results)) return yield* runHere(job)

    const collector = new Collector(job)
    for (const [index, finished] of mapped.entries())
      await collector.enter(splits[index]!, finished)
    let runs: Run[] = mapped.flatMap(({ file, result }) =>
      result.runs.map((extents) => ({ file, extents })),
    )
    if (executor.reduce === undefined)
      return yield* collector.finish(results, (divisible) => mergeHere(divisible, runs, spilling))

    // Parts without keys are sorted already, and nothing is left to reduce.
    if (division.gather.divides!.isKeyed) {
      const reduced = await executor.reduce()
      await collector.enterReduced(reduced)
      runs = reduced.map(({ file, result }) => ({ file, extents: result.run }))
    }
    yield* collector.finish(results, (divisible) => finishRuns(divisible, runs, executor.scratch!))
  } finally {
    await executor.close()
  }
}
