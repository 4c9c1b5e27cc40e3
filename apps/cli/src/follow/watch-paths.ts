import type { Step } from '@keyfold/core'
import { linksOf, stepOf, type Context, type Link, type Stage } from '@keyfold/core/internal'
import { describeUnmatched, PathWatch } from '@keyfold/jobs/internal'
import { warn } from '../command/messages.js'

/** A log has no end at which to report, so a step's paths are judged after this many records. */
const RECORDS_WATCHED = 10_000

/**
 * The step, which warns of paths that match nothing; `report` does so for those that have had fewer
 * records. Each lookout sits inside its stage, as a stage of its own would change the snapshots.
 */
export function watchPaths(step: Step<unknown>): { step: Step<unknown>; report: () => void } {
  const unreported = new Set<PathWatch>()

  function report(watch: PathWatch): void {
    if (unreported.delete(watch)) describeUnmatched(watch.sightings()).forEach(warn)
  }

  function openWatched(link: Link, context: Context): Stage {
    const watch = new PathWatch()
    const [first, second] = watch.watch(link, [])
    const stage = link.open(context)
    if (second === undefined) return stage
    const lookout = first!.open(context)
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it goes back on the same stage
    const { push } = stage
    let records = 0
    unreported.add(watch)
    stage.push = (record) => {
      lookout.push(record)
      if (++records === RECORDS_WATCHED) {
        stage.push = push
        report(watch)
      }
      return push.call(stage, record)
    }
    return stage
  }

  const links = linksOf(step).map((link) => ({
    ...link,
    open: (context: Context) => openWatched(link, context),
  }))
  return { step: stepOf(links), report: () => unreported.forEach(report) }
}
