import type { KeyfoldError } from '@keyfold/core'
import type { Link } from '@keyfold/core/internal'
import { showOnce, type ShowWarning } from '@keyfold/formats/internal'
import type { Count, Observations } from '../watch/observer.js'
import { describeTextOrders, describeUnmatched, type Sighting } from '../watch/path-watch.js'

/** How much of the input has been read. */
export interface FileProgress {
  readonly bytesRead: number
  /** Absent if an input is a stream. */
  readonly totalBytes: number | undefined
}

export interface Listeners {
  readonly onReject?: (error: KeyfoldError, record: unknown) => void
  readonly onWarning?: (message: string) => void
  readonly onProgress?: (progress: FileProgress) => void
  /** Awaited between batches, so that whoever collects the rejects can write them out. */
  readonly drain?: () => Promise<void>
}

export interface Totals {
  readonly read: number
  readonly rejected: number
  readonly written: number
}

/** For the whole job, `read` counts records, and `rejected` counts bad lines too. */
export interface Stats extends Totals {
  readonly steps: readonly (Totals & { readonly name: string })[]
}

/** Where every executor takes a job's rejects, warnings, progress and counts. */
export class Report {
  readonly show: ShowWarning
  read = 0
  written = 0
  /** The warnings of paths that matched nothing. Known once the job has run. */
  unmatched: readonly string[] = []
  private rejected = 0
  private readonly sightings: Sighting[] = []
  private readonly counts: Count[] = []
  private readonly listeners: Listeners

  constructor(listeners: Listeners) {
    this.listeners = listeners
    this.show = showOnce(listeners.onWarning)
  }

  /** Whether the job goes on after a reject. */
  get keepsGoing(): boolean {
    return this.listeners.onReject !== undefined
  }

  /** Throws the error, unless rejects are collected. */
  reject(error: KeyfoldError): void {
    if (this.listeners.onReject === undefined) throw error
    this.rejected++
    this.listeners.onReject(error, error.record)
  }

  async drain(): Promise<void> {
    await this.listeners.drain?.()
  }

  /** A warning that is about no file. */
  readonly warn = (text: string): void => this.show({ topic: text, text })

  progress(bytesRead: number, totalBytes: number | undefined): void {
    this.listeners.onProgress?.({ bytesRead, totalBytes })
  }

  observe({ sightings, counts }: Observations): void {
    this.sightings.push(...sightings)
    this.counts.push(...counts)
  }

  /** Warns of the paths that matched nothing in any part of the input. */
  finish(): void {
    this.unmatched = describeUnmatched(this.sightings)
    for (const text of [...this.unmatched, ...describeTextOrders(this.sightings)]) this.warn(text)
  }

  statsOf(links: readonly Link[]): Stats {
    const steps: { name: string; read: number; rejected: number }[] = []
    links.forEach(({ name, isContinuation }, position) => {
      if (isContinuation !== true) steps.push({ name, read: 0, rejected: 0 })
      for (const count of this.counts) {
        if (count.position !== position) continue
        if (isContinuation !== true) steps.at(-1)!.read += count.read
        steps.at(-1)!.rejected += count.rejected
      }
    })
    const { read, rejected, written } = this
    return {
      read,
      rejected,
      written,
      steps: steps.map((step, index) => ({ ...step, written: steps[index + 1]?.read ?? written })),
    }
  }
}
