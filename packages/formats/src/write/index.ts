/** What jobs and the command use of the writers. */
export { cellText, recordFor } from './cells.js'
export { ColumnSet } from './column-set.js'
export {
  createEncoder,
  csvStyleOf,
  fixedColumnsOf,
  formatToWrite,
  impliedFormat,
  type Origin,
} from './create-encoder.js'
export { CsvBlocks, type CsvBlock } from './csv/blocks.js'
export type { CsvStyle } from './csv/cell-writer.js'
export { CsvLines } from './csv/lines.js'
export type { Encoder, TextEncoder } from './encoder.js'
export { encodeNdjson } from './json-encoder.js'
export { fileSink, naming } from './sink/file-sink.js'
export { gzipSink } from './sink/gzip-sink.js'
export { recodingSink, type TextStorage } from './sink/recoding-sink.js'
export type { Sink } from './sink/sink.js'
export { streamSink } from './sink/stream-sink.js'
export { targetOf } from './sink/target.js'
export { BlockSpool, type Spooled } from './block-spool.js'
export { Writer } from './writer.js'
