/** What jobs, durable runs and the command build on. It is no part of the public API. */
export { createDecoder, decodeFile } from './bytes/decoder.js'
export { LineFeeder } from './bytes/whole-lines.js'
export { parseNumber, plainSpelling } from './csv/types/numbers.js'
export { asFileError } from './file-error.js'
export { formatOfName } from './format.js'
export { NdjsonParser } from './json/ndjson-parser.js'
export type { Batch, RowText } from './parser.js'
export { cutSplits } from './plan/cut.js'
export { columnsOf, type Split } from './plan/file-plan.js'
export { planInputs, type PlannedInput } from './plan/plan-inputs.js'
export { Reader } from './plan/reader.js'
export { readSettings, type ReadSettings } from './read-options.js'
export { inFile, warnOfEachOnce } from './warnings.js'
export { BlockSpool } from './write/block-spool.js'
export { cellText, recordFor } from './write/cells.js'
export { ColumnSet } from './write/column-set.js'
export { CopiedRow, planCopy } from './write/copy/copy-plan.js'
export {
  canCopyCells,
  createEncoder,
  createEncoders,
  formatToWrite,
  impliedFormat,
  type TablePlan,
} from './write/create-encoder.js'
export { encodingOf, openEncoding, type Encoded, type Encoding } from './write/encoding.js'
export { encodeNdjson } from './write/json-encoder.js'
export { outputSink, outputTarget, storedAs, type SinkHooks } from './write/sink/output-sink.js'
export type { Sink } from './write/sink/sink.js'
export { Writer } from './write/writer.js'
