import type { Warn, Warning } from '../error/warning.js'
import type { Query } from '../path/query.js'
import { PathWatcher } from './path-watcher.js'
import type { Doubt, Watcher } from './watcher.js'

/** What a watch needs to know of a link. */
export interface Watched {
  readonly name: string
  readonly reads: readonly Query[]
  readonly compares?: ReadonlyMap<Query, readonly string[]>
  readonly watchers?: () => Watcher[]
}

export interface WatchOptions {
  readonly warn: Warn
  /** A clock, for input that may never end. Doubts are then reported while it goes on. */
  readonly now?: () => number
  /** Names that the records have, though a reader may leave them out. They serve as suggestions. */
  readonly columns?: readonly string[]
}

/** Which doubts to report: the `likely` ones, all `so far`, or all at the `end` of input. */
export type ReportScope = 'likely' | 'so far' | 'end'

/** On a stream, likely doubts are due after this many records or milliseconds. */
const FIRST_RECORDS = 1000
const FIRST_WAIT = 2000
/** Each later report, which is of all doubts, is due after this many times as much. */
const MORE_RECORDS = 10
const MORE_WAIT = 30

/** Gathers the doubts about one link. It can serve several runs of that link, on several threads. */
export class Watch {
  /** The doubt of the link's stage. At the end of input, the stage reports that itself. */
  stageDoubt: (() => Doubt | undefined) | undefined
  private readonly watchers: readonly Watcher[]
  private undecided: readonly Watcher[]
  /** The watchers that have been heard, and the paths that they spoke of. */
  private readonly reported: (Watcher | string)[] = []
  private readonly inner: Watch[] = []
  private records = 0
  private startedAt = 0
  private recordsDue = FIRST_RECORDS
  private waitDue = FIRST_WAIT

  constructor(
    private readonly link: Watched,
    private readonly options: WatchOptions,
  ) {
    const paths = link.reads
      .filter(({ segments }) => segments.length > 0)
      .map((query) => new PathWatcher(query, link.compares?.get(query), options.columns))
    this.watchers = this.undecided = [...paths, ...(link.watchers?.() ?? [])]
  }

  /** Whether it needs to see more records. Usually the first few settle everything. */
  get isOpen(): boolean {
    const awaitsStage = this.stageDoubt !== undefined && this.options.now !== undefined
    return this.undecided.length > 0 || (awaitsStage && this.records < FIRST_RECORDS * MORE_RECORDS)
  }

  /** Returns how many records it can do without seeing, before the next. */
  see(record: unknown): number {
    const { undecided } = this
    let maySkip = undecided.length === 0 ? 0 : Infinity
    for (let index = 0; index < undecided.length; index++) {
      const watcher = undecided[index]!
      if (!wantsMore(watcher, record)) this.drop(watcher)
      maySkip = Math.min(maySkip, watcher.maySkip ?? 0)
    }
    this.records++
    if (this.options.now !== undefined) this.reportIfDue(this.options.now)
    return maySkip
  }

  warn(warning: Warning): void {
    this.options.warn({ ...warning, step: this.link.name })
  }

  /** Gives each doubt once. Of those about one path, the first explains the others. */
  report(scope: ReportScope): void {
    for (const watcher of this.watchers) {
      const doubt = this.reported.includes(watcher) ? undefined : watcher.doubt()
      if (doubt === undefined || (scope === 'likely' && doubt.isLikely !== true)) continue
      const isExplained = doubt.path !== undefined && this.reported.includes(doubt.path)
      this.reported.push(watcher, doubt.path ?? watcher)
      this.drop(watcher)
      const isOpen = scope === 'so far' && doubt.isLikely !== true
      if (!isExplained) this.warn(isOpen ? { ...doubt, text: ['so far, ', doubt.text] } : doubt)
    }
    const ofStage = scope === 'so far' ? this.stageDoubt?.() : undefined
    if (ofStage !== undefined) this.warn(ofStage)
    // At the end, inner links have yet to get the records that this link's flush brings them.
    if (scope !== 'end') for (const watch of this.inner) watch.report(scope)
  }

  /** A watch for a link that runs inside this one. It reports early whenever this one does. */
  within(link: Watched, warn: Warn): Watch {
    const watch = new Watch(link, { warn, now: this.options.now })
    this.inner.push(watch)
    return watch
  }

  save(): unknown[] {
    return this.watchers.map((watcher) => watcher.save())
  }

  merge(saved: readonly unknown[]): void {
    this.watchers.forEach((watcher, index) => watcher.merge(saved[index]))
  }

  private drop(watcher: Watcher): void {
    this.undecided = this.undecided.filter((other) => other !== watcher)
  }

  /** Only a slow stream needs the clock, so that is read for the first records alone. */
  private reportIfDue(now: () => number): void {
    const { records } = this
    if (records === 1) this.startedAt = now()
    const isLate = records < FIRST_RECORDS && now() - this.startedAt >= this.waitDue
    if (records < this.recordsDue && !isLate) return
    const scope = this.waitDue === FIRST_WAIT ? 'likely' : 'so far'
    this.recordsDue *= MORE_RECORDS
    this.waitDue *= MORE_WAIT
    this.report(scope)
  }
}

/** A getter may throw, and a record may be cyclic. The step itself then rejects the record. */
function wantsMore(watcher: Watcher, record: unknown): boolean {
  try {
    return watcher.see(record)
  } catch {
    return true
  }
}
