import type { Warn, Warning } from '@keyfold/core/internal'
import { createDecoder, settleEncoding } from '../bytes/decoder.js'
import { sniffFormat, type TextFormat } from '../format.js'
import type { ReadSettings } from '../read-options.js'
import type { Head, Source } from './source.js'

/** An input is judged by its start, up to either limit, wherever its chunks happen to end. */
const SAMPLE_BYTES = 1024 * 1024
const SAMPLE_LINES = 10_000

/** How long a live source may take over its sample, in milliseconds. JSON has little to settle. */
const LONGEST_WAIT = { json: 50, table: 700 }

/** The start of an input as text, and what it shows. */
export interface Sample {
  readonly format: TextFormat
  readonly encoding: string
  /** The length of the byte-order mark. */
  readonly skip: number
  /** Whole lines, unless the first is longer than any sample. */
  readonly text: string
  readonly isWhole: boolean
  readonly warnings: readonly Warning[]
}

export function isTable(format: TextFormat): boolean {
  return format !== 'json' && format !== 'ndjson'
}

/**
 * Takes an input's sample. If `isLive`, rows are waited for as they come, so a slow pipe is judged
 * by what it gives within a second.
 */
export async function takeSample(
  source: Source,
  named: TextFormat | undefined,
  settings: ReadSettings,
  isLive: boolean,
): Promise<Sample> {
  const patience = isLive && source.file === undefined ? LONGEST_WAIT.json : Infinity
  await source.head(0)
  const started = Date.now()
  for (let length = SAMPLE_BYTES; ;) {
    const head = await source.head(length, patience)
    const isFull = head.bytes.length === length
    const isDue = Date.now() - started >= LONGEST_WAIT.table
    const { format, ...sample } = await judge(head, named, settings)
    if (head.isLast || (isFull && length > settings.maxRecordSize))
      return { ...sample, format: format ?? named ?? 'json' }
    if (
      format !== undefined &&
      (!isTable(format) || ((isFull || isDue) && hasRows(sample.text, settings)))
    ) {
      return { ...sample, format }
    }
    // A very wide header, or many lines to skip, take more than the usual length.
    if (isFull) length *= 4
    // There is nothing new to judge until more has come.
    else if (isDue) await source.head(head.bytes.length)
  }
}

async function judge(
  { bytes, isWhole }: Head,
  named: TextFormat | undefined,
  settings: ReadSettings,
): Promise<Omit<Sample, 'format'> & { readonly format: TextFormat | undefined }> {
  const warnings: Warning[] = []
  const warn: Warn = (warning) => warnings.push(warning)
  const { encoding, skip } = await settleEncoding(bytes, isWhole, settings.encoding, warn)
  // The reader meets these bytes again, and gives the decoder's warnings then.
  const decode = await createDecoder(encoding, () => {})
  const all = decode(bytes.subarray(skip), isWhole)
  // With a path to follow, the framing does not matter, and one long line need not be waited for.
  const isDocument = settings.records !== undefined && /^\s*[[{]/.test(all)
  const format = settings.format ?? (isDocument ? 'json' : sniffFormat(all, isWhole, named, warn))
  const { count, end } = findLines(all, SAMPLE_LINES + (settings.skipLines ?? 0))
  const isCut = count > 0 && (!isWhole || count === SAMPLE_LINES + (settings.skipLines ?? 0))
  const text = isCut ? all.slice(0, end) : all
  return { format, encoding, skip, text, isWhole: isWhole && text.length === all.length, warnings }
}

/** Whether the text reaches past the lines to skip and the header, to a row. */
function hasRows(text: string, { skipLines = 0, format, options }: ReadSettings): boolean {
  const wanted =
    skipLines + (format === 'lines' || options.header === false || options.names ? 1 : 2)
  return findLines(text, wanted).count === wanted
}

/** How many whole lines the text starts with, up to `most`, and where they end. */
function findLines(text: string, most: number): { count: number; end: number } {
  const lineEnd = /\r\n|\n|\r(?!$)/g
  let count = 0
  let end = 0
  for (; count < most && lineEnd.test(text); count++) end = lineEnd.lastIndex
  return { count, end }
}
