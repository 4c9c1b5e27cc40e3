/** Adds up the time in which an adapter is not reading its source, because the consumer is busy. */
export class Pauses {
  total = 0
  private startedAt: number | undefined
  private readonly now: () => number

  constructor(now: () => number) {
    this.now = now
  }

  start(): void {
    this.startedAt ??= this.now()
  }

  stop(): void {
    if (this.startedAt !== undefined) this.total += this.now() - this.startedAt
    this.startedAt = undefined
  }
}
