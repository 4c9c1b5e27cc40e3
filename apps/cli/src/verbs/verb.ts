import type { WriteRequest } from '@keyfold/jobs/internal'
import type { Option } from 'commander'
import type { Flags } from '../command/flags.js'
import type { Pipeline } from '../pipeline/load.js'

/** The flags of every verb, and those that only some have. */
export interface VerbFlags extends Flags {
  readonly by?: string[]
  readonly value?: string
  readonly field?: string[]
  readonly fromList?: string
  readonly column?: string
  readonly aggregator?: string
  readonly find?: string
  readonly on?: string[]
  readonly rightOn?: string[]
  readonly kind?: 'inner' | 'left' | 'full'
}

/** The command line, once it has been parsed. */
export interface Call {
  /** The verb's own argument, before the files. */
  readonly argument: string
  readonly files: readonly string[]
  readonly flags: VerbFlags
}

/** What a verb runs. Where it gives no flags, those of the call count. */
export interface Work extends Pick<WriteRequest, 'join' | 'partition'> {
  readonly pipeline: Pipeline
  readonly flags?: Flags
}

/** A verb that runs a pipeline over files. */
export interface Verb {
  readonly name: string
  readonly description: string
  readonly argument?: readonly [name: string, description: string]
  /** What its files are, if they are not any number of inputs. */
  readonly files?: readonly [name: string, description: string]
  readonly options?: () => Option[]
  readonly examples: readonly string[]
  work(call: Call): Work | Promise<Work>
}
