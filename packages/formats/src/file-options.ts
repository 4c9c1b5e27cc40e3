import type { Size } from '@keyfold/core/internal'
import type { Format } from './format.js'
import type { TableOptions } from './table-options.js'

/** How to read. The command's flags are these: `--skip-lines` is `skipLines`, `--from` is `format`. */
export interface FileOptions extends TableOptions {
  /** A format, or a plugin's name. Default: by the file's name, or else by its content. */
  readonly format?: Format | 'lines' | (string & {})
  /** JSON: the path of the list to stream, such as `features`. */
  readonly records?: string
  /** Default: by the byte-order mark, or else UTF-8, or else by the content, with a warning. */
  readonly encoding?: string
  /** A workbook: the name of the sheet. Default: the first. */
  readonly sheet?: string
  /** A record with more characters is refused. Default `'64mb'`. */
  readonly maxRecordSize?: Size
  /** JSON: a record with more levels is refused. Default 1,000, which is also the most. */
  readonly maxDepth?: number
}
