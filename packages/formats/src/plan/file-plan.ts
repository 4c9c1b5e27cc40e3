import type { ByteRange } from '../bytes/chunks.js'
import type { FileVersion } from '../bytes/file-version.js'
import type { Dialect } from '../csv/dialect.js'
import type { TextFormat } from '../format.js'
import type { FormatSurvey } from '../format-plugin.js'

/** How to read an input that is text. */
export interface TextPlan {
  readonly kind: 'text'
  readonly format: TextFormat
  readonly isGzip: boolean
  readonly encoding: string
  /** The length of its byte-order mark. */
  readonly skip: number
  /** How its first line ends. */
  readonly lineEnd: '\n' | '\r\n'
  /** Absent for JSON, and for a table that has no rows at all. */
  readonly dialect: Dialect | undefined
}

/** How to read an input through a plugin. */
export interface PluginPlan extends FormatSurvey<unknown> {
  readonly kind: 'plugin'
  /** The plugin's name. */
  readonly format: string
  /** The size of the whole file. */
  readonly size: number
}

/**
 * Every fact about one input that had to be found out or guessed. It is plain data, so threads and
 * cluster workers are sent it, and guess nothing.
 */
export type FilePlan = TextPlan | PluginPlan

/** An input, or a piece of one that can be read by itself. It is plain data too. */
export interface Split {
  /** What messages call the input. A stream may have no name. */
  readonly name: string | undefined
  /** Absent for a stream. */
  readonly path: string | undefined
  /** The file as it was when it was planned. Absent for a stream. */
  readonly version?: FileVersion
  /** A plugin's plan lists only the sections of this split. */
  readonly plan: FilePlan
  /** The bytes of a text that belong to this split, if not all do. */
  readonly range?: ByteRange
  readonly isFirst: boolean
  readonly isLast: boolean
  /** Absent for a stream. */
  readonly bytes: number | undefined
}

/** The names of the top-level fields, if the plan knows that all records have the same. */
export function columnsOf(plan: FilePlan): readonly string[] | undefined {
  return plan.kind === 'text' ? plan.dialect?.names : plan.columns
}
