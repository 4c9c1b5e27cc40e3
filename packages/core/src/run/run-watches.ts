import type { Stage } from '../engine/stage.js'
import type { Link } from '../engine/step.js'
import { Watch, type ReportScope, type WatchOptions } from '../watch/watch.js'
import type { Receiver } from './feed.js'

/** A watch that needs only a sample gets one record in this many. A prime falls in step with few patterns. */
export const SAMPLE_GAP = 251

/** About the golden section of the gap, so that any number of runs spread their first samples evenly. */
const STRIDE = 96

const COUNTS_UPDATES = {
  code: 'counts-updates',
  text: 'each update of the running aggregate before it counts as another record; to keep a result over the latest rows, put the steps after that aggregate inside live, with its "by" as "key"',
}

/** The watches of one run: which records they are shown, and when they report. */
export class RunWatches {
  /** One for each link. A link that brings its own shares it with other runs, and it reports elsewhere. */
  readonly each: readonly Watch[]
  /** For each link: what takes its records. That is its stage, unless its watch wants to see the next. */
  readonly receivers: Receiver[] = []
  /** What takes a record that is a sample, which every watch with a doubt left is shown. */
  readonly samplers: Receiver[] = []
  /** The number of the first record that is a sample. */
  readonly firstSample: number
  /** Whether there are doubts to report once the run is over. */
  owesReport: boolean

  constructor(
    private readonly links: readonly Link[],
    options: WatchOptions,
  ) {
    this.each = links.map((link) => link.watch ?? new Watch(link, options))
    // Short runs that share a watch take their samples at different records, or none would take any.
    this.firstSample = SAMPLE_GAP - (((this.each[0]?.countRun() ?? 0) * STRIDE) % SAMPLE_GAP)
    this.owesReport = links.some(({ watch }) => watch === undefined)
    let isUpdated = false
    links.forEach(({ givesUpdates, summarizes, isStateless }, position) => {
      if (isUpdated && summarizes) this.each[position]!.warn(COUNTS_UPDATES)
      if (!isStateless) isUpdated = givesUpdates === true
    })
  }

  /** Puts the link's watch in front of its stage, for as long as it wants to see every record. */
  attach(position: number, stage: Stage): void {
    const watch = this.each[position]!
    const push = (record: unknown): unknown => {
      if (!watch.isOpen || !watch.see(record)) this.receivers[position] = stage
      return stage.push(record)
    }
    this.receivers[position] = this.samplers[position] = watch.isOpen ? { push } : stage
  }

  report(scope: ReportScope): void {
    for (const watch of this.each) watch.report(scope)
  }

  /** For a link whose input has ended. It reports before any more rows, after which the consumer may leave. */
  reportOn(position: number): void {
    if (this.links[position]!.watch === undefined) this.each[position]!.reportOwn('end')
  }

  /** The links before `stoppedAt` were cut off by a `limit`, and have not seen all of their input. */
  reportAtEnd(stoppedAt: number): void {
    this.owesReport = false
    this.each.forEach((watch, position) => {
      if (this.links[position]!.watch === undefined)
        watch.report(position < stoppedAt ? 'so far' : 'end')
    })
  }
}
