import { warningWords, warnOnce, type Warn, type Warning } from '../error/warning.js'
import type { Query } from '../path/query.js'
import { PathWatcher } from './path-watcher.js'
import { watchersBroughtBy, type Watcher } from './watcher.js'

/** What a watch needs to know of a link. */
export interface Watched {
  readonly name: string
  readonly reads: readonly Query[]
  readonly compares?: ReadonlyMap<Query, readonly string[]>
  readonly watchers?: () => Watcher[]
  readonly inner?: readonly Watched[]
}

export interface WatchOptions {
  readonly warn: Warn
  /** A clock, for input that may never end. Doubts are then reported while it goes on. */
  readonly now?: () => number
  /** Whether earlier records went to another run, and may have settled what looks doubtful now. */
  readonly isResumed?: boolean
  /** Names that the records have, though a reader may leave them out. They serve as suggestions. */
  readonly columns?: readonly string[]
}

/** Which doubts to report: the `likely` ones, all `so far`, or all at the `end` of input. */
export type ReportScope = 'likely' | 'so far' | 'end'

/** On a stream: after how many records, or milliseconds, likely doubts and all doubts are due. */
const LIKELY = { records: 1000, wait: 2000 }
const ALL = { records: 10_000, wait: 60_000 }

/** Gathers the doubts about one link. It can serve many runs of that link, on several threads. */
export class Watch {
  /** For the links that run inside this one. */
  readonly inner: readonly Watch[]
  private readonly watchers: readonly Watcher[]
  private undecided: readonly Watcher[]
  /** The watchers that have been heard, and the paths that they spoke of. */
  private readonly reported: (Watcher | string)[] = []
  private runs = 0
  private records = 0
  private startedAt = 0
  private due = LIKELY

  constructor(
    private readonly link: Watched,
    private readonly options: WatchOptions,
  ) {
    const paths = link.reads
      .filter(({ segments }) => segments.length > 0)
      .map((query) => new PathWatcher(query, link.compares?.get(query), options.columns))
    const brought = watchersBroughtBy(link.reads)
    this.watchers = this.undecided = [...paths, ...brought, ...(link.watchers?.() ?? [])]
    this.inner = link.inner === undefined ? [] : this.watchesOf(link.inner)
  }

  /** Whether it needs to see more records. Usually the first few settle everything. */
  get isOpen(): boolean {
    return this.undecided.length > 0
  }

  /** Returns how many runs it has served before. */
  countRun(): number {
    return this.runs++
  }

  /** One of the link's own watchers, for a stage that tells it what only the stage can know. */
  find<Kind extends Watcher>(
    kind: new (...args: never[]) => Kind,
    fits: (watcher: Kind) => boolean = () => true,
  ): Kind | undefined {
    return this.watchers.find(
      (watcher): watcher is Kind => watcher instanceof kind && fits(watcher),
    )
  }

  /** Gives a watcher's doubt without waiting for more records, if it is likely. */
  reportNow(watcher: Watcher): void {
    this.tell(watcher, 'likely')
  }

  /** Returns whether it has to see the very next record too. Otherwise a sample will do. */
  see(record: unknown): boolean {
    const { undecided } = this
    const { now } = this.options
    let wantsNext = false
    for (let index = 0; index < undecided.length; index++) {
      const watcher = undecided[index]!
      if (wantsMore(watcher, record)) wantsNext ||= watcher.isSampling !== true
      else {
        this.drop(watcher)
        if (now !== undefined) this.tell(watcher, 'likely')
      }
    }
    this.records++
    if (now !== undefined) this.reportIfDue(now)
    return wantsNext
  }

  warn(warning: Warning): void {
    this.options.warn({ ...warning, step: this.link.name })
  }

  /** Gives the doubts that have not been given yet, and those of the inner links. */
  report(scope: ReportScope): void {
    this.reportOwn(scope)
    for (const watch of this.inner) watch.report(scope)
  }

  reportOwn(scope: ReportScope): void {
    for (const watcher of this.watchers) this.tell(watcher, scope)
  }

  save(): unknown[] {
    return this.watchers.map((watcher) => watcher.save())
  }

  merge(saved: readonly unknown[]): void {
    this.watchers.forEach((watcher, index) => watcher.merge(saved[index]))
  }

  /** Thousands of inner runs give one warning of each kind. */
  private watchesOf(links: readonly Watched[]): Watch[] {
    const warn = warnOnce(
      (warning) => this.warn({ ...warning, text: warningWords(warning) }),
      ({ step, code, path }) => JSON.stringify([step, code, path]),
    )
    // A path that this link reads too is watched here.
    const watched = links.map((link, index) =>
      index === 0
        ? { ...link, reads: link.reads.filter((query) => !this.link.reads.includes(query)) }
        : link,
    )
    return watched.map((link) => new Watch(link, { ...this.options, warn, columns: [] }))
  }

  /** Of the doubts about one path, the first explains the others. */
  private tell(watcher: Watcher, scope: ReportScope): void {
    const { reported } = this
    const isResumed = this.options.isResumed === true
    const doubt = reported.includes(watcher) ? undefined : watcher.doubt(scope === 'end')
    if (doubt === undefined) return
    const isTooSoon = scope === 'likely' || (isResumed && this.records < ALL.records)
    if (doubt.isLikely !== true && isTooSoon) return
    const isExplained = doubt.path !== undefined && reported.includes(doubt.path)
    reported.push(watcher, doubt.path ?? watcher)
    this.drop(watcher)
    const isSure = doubt.isLikely === true || (scope === 'end' && !isResumed)
    if (!isExplained) this.warn(isSure ? doubt : { ...doubt, text: ['so far, ', doubt.text] })
  }

  private drop(watcher: Watcher): void {
    this.undecided = this.undecided.filter((other) => other !== watcher)
  }

  /** A fast stream has no need of the clock, so that is read for the first records alone. */
  private reportIfDue(now: () => number): void {
    const { records, due } = this
    if (records === 1) this.startedAt = now()
    const isLate = records < ALL.records && now() - this.startedAt >= due.wait
    if (records < due.records && !isLate) return
    this.due = due === LIKELY ? ALL : { records: 2 * records, wait: 2 * due.wait }
    this.reportOwn(due === LIKELY ? 'likely' : 'so far')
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
