import type { Spec, Spill } from '@keyfold/core'
import type { Link } from '@keyfold/core/internal'
import type {
  Encoding,
  PlannedInput,
  ReadSettings,
  Split,
  TablePlan,
} from '@keyfold/formats/internal'
import type { FormatPlugin } from '@keyfold/formats/plugin'
import type { Spilling } from '@keyfold/node/internal'
import type { TextsPlan } from '../cells/row-texts.js'
import type { Division } from './division.js'

/** A split of a job's input. */
export interface JobSplit extends Split {
  /** For a join: each record comes as the only field of an object, under this name. */
  readonly side?: 'left' | 'right'
}

/** How every split of a job is read and run. It is plain data. */
export interface SplitPlan {
  /** These say which fields are built, and which spellings are noted. */
  readonly settings: ReadSettings
  /** Whether to go on after a reject. */
  readonly keepsGoing: boolean
  /** Whether to count the records that reach each link, which takes a little time. */
  readonly isCounting: boolean
  /** The input's columns, where they are known. They are offered for a misspelt path. */
  readonly columns: readonly string[]
  /** Set if the text of rows travels beside their records. */
  readonly texts?: TextsPlan
}

/** All that a thread or a cluster worker is told of a job. It is plain data. */
export interface WorkerPlan extends SplitPlan {
  /** The pipeline, as far as it runs on splits. */
  readonly spec: Spec
}

/** Who runs a job. */
export type Execution =
  | { readonly kind: 'here' }
  /** Each thread runs the whole pipeline on a split, and encodes its rows. */
  | {
      readonly kind: 'passing'
      readonly threads: number
      readonly work: WorkerPlan
      readonly encoding: Encoding
    }
  /** Splits come to parts, which are merged. A job that nobody asked threads for may give them up. */
  | {
      readonly kind: 'summarising'
      readonly threads: number
      readonly work: WorkerPlan
      readonly isAsked: boolean
    }
  | { readonly kind: 'cluster'; readonly work: WorkerPlan }

/** All that is decided about a job. It is made once, before any record is read, and never changed. */
export interface Plan {
  readonly links: readonly Link[]
  /** One more link, which is none of the pipeline's, and gives each finished row its file. */
  readonly routing: Link | undefined
  readonly division: Division
  /** In the order in which they are read. */
  readonly inputs: readonly (PlannedInput & { readonly split: JobSplit })[]
  /** The inputs' total size, unless one is a stream. */
  readonly bytes: number | undefined
  /** The files that `lookup` steps were read from. */
  readonly lookupFiles: readonly string[]
  readonly plugins: readonly FormatPlugin[]
  readonly splits: SplitPlan
  /** What a writer needs to know of the output's columns, such as their types in the input. */
  readonly writing: TablePlan
  readonly execution: Execution
  /** The `memory` option, as a run takes it, and as the budget that threads and merges share out. */
  readonly spill: Spill
  readonly spilling: Spilling
}
