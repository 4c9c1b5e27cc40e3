import type { KeyfoldError } from '@keyfold/core'
import { readFunction, type Link, type Warn } from '@keyfold/core/internal'
import { warnOfEachOnce } from '@keyfold/formats/internal'
import type { Count } from './observer.js'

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
  readonly drain?: () => Promise<void> | undefined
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
  readonly warn: Warn
  read = 0
  written = 0
  /** The codes of the warnings so far. */
  readonly warned = new Set<string>()
  private rejected = 0
  private readonly listeners: Listeners

  constructor(listeners: Listeners) {
    for (const name of ['onReject', 'onWarning', 'onProgress'] as const) {
      if (listeners[name] !== undefined) readFunction(name, listeners[name])
    }
    this.listeners = listeners
    const warn = warnOfEachOnce(listeners.onWarning)
    this.warn = (warning) => {
      this.warned.add(warning.code)
      warn(warning)
    }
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

  progress(bytesRead: number, totalBytes: number | undefined): void {
    this.listeners.onProgress?.({ bytesRead, totalBytes })
  }

  statsOf(links: readonly Link[], counts: readonly Count[]): Stats {
    const steps: { name: string; read: number; rejected: number }[] = []
    links.forEach(({ name, isContinuation }, position) => {
      const { read, rejected } = counts[position]!
      if (isContinuation === true) steps.at(-1)!.rejected += rejected
      else steps.push({ name, read, rejected })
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
