/** A checkpoint up to this size costs little, and is committed as often as the options ask. */
const SMALL_STATE = 256 * 1024

/** After committing a larger one, the run works this many times as long as that took. */
const WORK_PER_COMMIT = 8

/** Rows wait in memory for their commit: this many, or one for so many bytes of a larger state. */
const MOST_WAITING = 200_000
const BYTES_PER_WAITING = 8

/** Decides when to commit: by count and by time, but never so often that it swamps the work. */
export class CommitSchedule {
  /** The first batch is committed at once, so that even an early crash leaves the log's offsets. */
  private committedAt = -Infinity
  private restUntil = 0
  private mostWaiting = MOST_WAITING

  constructor(
    private readonly records: number,
    private readonly interval: number,
  ) {}

  /** Takes the counts of records read and of rows waiting since the last commit. */
  isDue(read: number, waiting: number): boolean {
    if (waiting >= this.mostWaiting) return true
    const now = performance.now()
    if (now < this.restUntil) return false
    return read >= this.records || now - this.committedAt >= this.interval
  }

  noteCommit(stateSize: number, duration: number): void {
    this.committedAt = performance.now()
    this.restUntil = stateSize > SMALL_STATE ? this.committedAt + WORK_PER_COMMIT * duration : 0
    this.mostWaiting = Math.max(MOST_WAITING, stateSize / BYTES_PER_WAITING)
  }
}
