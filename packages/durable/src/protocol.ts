/** For each partition, the place from which to read on. What the text means is the log's affair. */
export type Offsets = Readonly<Record<string, string>>

/** What a run gives to its log and its output. */
export interface Surroundings {
  /** Fires when the run is asked to stop. Give up retrying then. */
  readonly signal: AbortSignal
  /** Tells the user of something amiss that does not end the run. */
  readonly warn: (message: string) => void
}

/** Records in partitions, each of which can be read again from an offset. */
export interface Log<In = unknown> {
  /** Starts after these offsets. A partition that has none is read from its beginning. */
  open(offsets: Offsets, run: Reading): LogReader<In> | Promise<LogReader<In>>
}

export interface Reading extends Surroundings {
  /** If set, records need no other fields than these, each given as the names that lead to it. */
  readonly needed?: readonly (readonly string[])[]
}

export interface LogReader<In> {
  /**
   * The next records. With nothing new, give an empty batch, without waiting for more: that is how
   * a run tells silence, which `idle` counts, from a log that it cannot reach.
   */
  read(): LogBatch<In> | Promise<LogBatch<In>>
  /** Called once, however the run ends, perhaps while a `read` is under way. */
  close?(): unknown
}

/** Records that are committed together, or not at all. */
export interface LogBatch<In = unknown> {
  /** An `Error` stands for an entry that could not be read, and is rejected. */
  readonly records: readonly (In | Error)[]
  /** For each partition that has moved, its offset after these records. */
  readonly offsets: Offsets
  /** How much of the log is still unread, in a unit of its own. */
  readonly lag?: number
  /** Where a record stands, such as `{ file, line }`. These fields go into its reject. */
  placeOf?(index: number): Readonly<Record<string, string | number>>
}

/** A place for rows that can store a run's checkpoint with them, in one atomic write. */
export interface Output<Row = unknown> {
  /** Whether it stores rejects. If not, and there is no `onReject`, the first one fails the run. */
  readonly keepsRejects?: boolean
  /** Takes charge of the job of this name. From then on, no other writer may commit under it. */
  open(name: string, run: Surroundings): OutputWriter<Row> | Promise<OutputWriter<Row>>
}

export interface OutputWriter<Row> {
  /** That of the last commit, if there has been one. */
  readonly checkpoint: string | undefined
  /**
   * If it has this, it gets rows as they are made, in place of getting them in `commit`. They belong
   * to the next commit. Turning them into bytes at once spares the heap.
   */
  prepare?(rows: readonly Row[]): void
  /** Stores all of it for good, or none of it. */
  commit(commit: Commit<Row>): unknown
  /** Called once, however the run ends. */
  close?(): unknown
}

export interface Commit<Row> {
  readonly rows: readonly Row[]
  /** Each with its place, `code`, `reason`, and the `record`, or the `text` that was no record. */
  readonly rejects: readonly object[]
  /** The offsets and the snapshot. It replaces the last one. */
  readonly checkpoint: string
}
