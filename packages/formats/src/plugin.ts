/** All that a plugin for another file format needs. Ours for Parquet and xlsx are built on it. */
export type {
  FormatEncoder,
  FormatEncoders,
  FormatFile,
  FormatPlugin,
  FormatSection,
  FormatSurvey,
  FormatWriting,
} from './format-plugin.js'
export { dateDetails, dateOf, isExactDecimal, type DateKind } from '@keyfold/core/internal'
export { createSpool, type FormatSpool } from './plugin/spool.js'
export { streamTableRecords, tableRecords } from './plugin/table.js'
export type { OtherReading, TableRow } from './plugin/table-row.js'
export { exactNumber, fieldsOf, parseJson, recordBuilder, recordOf } from './plugin/values.js'
export { badFile } from './warnings.js'
