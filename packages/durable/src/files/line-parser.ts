import { KeyfoldError } from '@keyfold/core'
import { option, words, type Warn } from '@keyfold/core/internal'
import {
  createDecoder,
  LineFeeder,
  NdjsonParser,
  type ReadSettings,
} from '@keyfold/formats/internal'
import type { Lines, OpenFile } from './open-file.js'

/** Records and bad lines, each with its line number. */
export interface Parsed {
  readonly records: unknown[]
  readonly lines: number[]
}

export type LineParser = (file: OpenFile, lines: Lines) => Parsed

/** How much of a line that is too long goes into its reject. */
const LONGEST_KEPT = 1000

/** Turns lines of NDJSON into records, and counts them into their file's mark. */
export async function createLineParser(settings: ReadSettings, warn: Warn): Promise<LineParser> {
  const { encoding = 'utf-8' } = settings
  const decode = await createDecoder(encoding, warn)
  const parser = new NdjsonParser({ ...settings, warn })

  return (file, { bytes, isTooLong }) => {
    const { line } = file.mark
    if (isTooLong) return { records: [tooLong(bytes, settings.maxRecordSize)], lines: [line] }
    const parsed: Parsed = { records: [], lines: [] }
    parser.line = line
    const batches = [
      ...new LineFeeder(parser).bytes(bytes, encoding, decode),
      ...parser.parse(decode(Buffer.alloc(0), true), true),
    ]
    for (const { records, lines, bad } of batches) {
      for (let index = 0; index < records.length; index++) {
        parsed.records.push(records[index])
        parsed.lines.push(lines[index]!)
      }
      if (bad === undefined) continue
      parsed.records.push(bad)
      parsed.lines.push(bad.line!)
    }
    file.mark = { ...file.mark, line: parser.line }
    return parsed
  }
}

function tooLong(bytes: Buffer, limit: number): KeyfoldError {
  const reason = words`the line is longer than ${limit} bytes; raise ${option('maxRecordSize')} if that is meant`
  return new KeyfoldError('too-large', reason, { record: bytes.toString('utf8', 0, LONGEST_KEPT) })
}
