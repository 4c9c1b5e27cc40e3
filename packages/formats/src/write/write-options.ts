import type { Format } from '../format.js'
import type { FormatPlugin } from '../format-plugin.js'

export interface WriteOptions {
  /** A format of ours, or the name of a plugin. Default: by the file's name, or else NDJSON. */
  readonly format?: Format | 'lines' | 'markdown' | (string & {})
  /** More formats, such as `parquet`. */
  readonly plugins?: readonly FormatPlugin[]
  /** Default: whether the file's name ends in `.gz`. */
  readonly gzip?: boolean
  /** CSV: writes these columns, at once. Without it, rows wait until every column is known. */
  readonly columns?: readonly string[]
  /** CSV: the character between cells. Default: a comma, or for TSV a tab. */
  readonly outDelimiter?: string
  /** CSV: puts `'` before text that a spreadsheet would run as a formula. Default `true`. */
  readonly escapeFormulas?: boolean
  /** JSON: indents, with a field on each line. */
  readonly pretty?: boolean
  /** Told once of each thing that is left out or changed. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
}
