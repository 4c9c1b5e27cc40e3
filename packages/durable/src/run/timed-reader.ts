import type { LogBatch, LogReader } from '../protocol.js'

/** How long a run waits for its log before it sees to its clock, its commits and its signal. */
const PATIENCE = 250

/** Reads a log without ever waiting long. A slow answer is kept for a later call. */
export class TimedReader<In> {
  private answer: Promise<LogBatch<In>> | undefined
  private isAnswered = false
  private wake = (): void => {}

  constructor(private readonly reader: LogReader<In>) {}

  /** The next batch, or `undefined` if the log has not answered yet. */
  async read(): Promise<LogBatch<In> | undefined> {
    const answer = (this.answer ??= this.ask())
    if (!this.isAnswered) {
      // `Promise.race` would leak: each race against a silent log adds to its pending promise.
      const timer = setTimeout(() => this.wake(), PATIENCE)
      await new Promise<void>((resolve) => (this.wake = resolve))
      clearTimeout(timer)
    }
    if (!this.isAnswered) return undefined
    this.answer = undefined
    this.isAnswered = false
    return answer
  }

  private ask(): Promise<LogBatch<In>> {
    const answer = Promise.resolve(this.reader.read())
    const settle = (): void => {
      this.isAnswered = true
      this.wake()
    }
    answer.then(settle, settle)
    return answer
  }
}
