export { cellText, ColumnSet } from './cells.js'
export { fileSink, streamSink, type Sink } from './sink.js'
export { createEncoder, Writer } from './writer.js'
