import type { Spill, Step } from '@keyfold/core'
import type { ReadSettings, ShowWarning } from '@keyfold/formats/internal'
import type { Flags } from '../command/flags.js'
import type { Progress } from '../output/progress.js'
import type { Rejects } from '../output/rejects.js'

/** One run of the command, as each way of running it sees it. */
export interface Job {
  readonly step: Step<unknown>
  /** `-` is standard input. */
  readonly files: readonly string[]
  /** Their total size, unless one is a stream. */
  readonly bytes: number | undefined
  readonly flags: Flags
  readonly settings: ReadSettings
  readonly spill: Spill
  readonly rejects: Rejects
  readonly show: ShowWarning
  /** Set by whatever is doing the work. */
  progress: () => Progress | undefined
}
