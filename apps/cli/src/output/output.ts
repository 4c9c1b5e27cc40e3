import type { WriteOptions } from '@keyfold/formats'
import {
  createEncoder,
  csvStyleOf,
  fixedColumnsOf,
  naming,
  recodingSink,
  streamSink,
  Writer,
  type CsvStyle,
  type Origin,
  type Sink,
  type TextStorage,
} from '@keyfold/formats/internal'
import type { Encoding } from '@keyfold/jobs/internal'
import type { OutputFlags } from '../command/flags.js'
import { printable, styled, warn } from '../command/messages.js'
import { onTerminal } from './on-terminal.js'
import { outputFile } from './output-file.js'
import type { RowWriter } from './row-writer.js'
import { writeOptionsOf } from './write-options.js'

/** Where rows go. */
export interface Output extends RowWriter {
  /** How it writes CSV or TSV, if that is its format. */
  readonly csvStyle: CsvStyle | undefined
  /** These two are there if it takes rows that were encoded elsewhere, such as on threads. */
  readonly encoding?: Encoding
  readonly writeEncoded?: Writer['writeEncoded']
}

/** What the output takes over from the input. `style` and `storage` are for a file that it replaces. */
export interface OutputOrigin extends Origin {
  readonly storage?: TextStorage
}

export async function openOutput(flags: OutputFlags, origin: OutputOrigin = {}): Promise<Output> {
  const file = flags.output === '-' ? undefined : flags.output
  const options = await writeOptionsOf(flags, file)
  const { format } = options
  const csvStyle = format === 'csv' || format === 'tsv' ? csvStyleOf(options, origin) : undefined
  const writer =
    flags.partition === undefined
      ? await openWriter(file, options, flags.bars, origin)
      : (await import('./partition/partitions.js')).openPartitions(flags.partition, options)
  const output: Output = {
    csvStyle,
    write: (rows) => writer.write(rows),
    end: () => writer.end(),
    abort: () => writer.abort(),
  }
  if (!(writer instanceof Writer) || flags.columns !== undefined) return output
  const writeEncoded = writer.writeEncoded.bind(writer)
  if (format === 'ndjson') return { ...output, encoding: { format }, writeEncoded }
  if (csvStyle === undefined) return output
  const columns = fixedColumnsOf(origin)
  return { ...output, encoding: { format: 'csv', style: csvStyle, columns }, writeEncoded }
}

async function openWriter(
  file: string | undefined,
  options: WriteOptions,
  bars: string | undefined,
  origin: OutputOrigin,
): Promise<RowWriter> {
  const encoder = options.format === 'table' ? undefined : createEncoder(options, origin)
  const isTerminal = file === undefined && process.stdout.isTTY
  const sink =
    file === undefined
      ? naming('standard output', streamSink(process.stdout))
      : await storedAs(origin.storage, file)
  if (encoder !== undefined)
    return new Writer(encoder, isTerminal ? onTerminal(sink, printable) : sink)

  const { TableWriter } = await import('./table/table-writer.js')
  if (!isTerminal) return new TableWriter(sink, { width: undefined, emphasize: String }, bars)
  const screen = {
    width: process.stdout.columns || 80,
    emphasize: (text: string) => styled(process.stdout, 1, text),
  }
  // The table makes its cells printable itself, before it measures them.
  return new TableWriter(onTerminal(sink, String), screen, bars)
}

async function storedAs(storage: TextStorage | undefined, file: string): Promise<Sink> {
  const sink = outputFile(file)
  if (storage === undefined) return sink
  const recoding = await recodingSink(sink, storage)
  if (recoding === undefined) warn(`${file}: it is written as UTF-8, and not as it was stored`)
  return naming(file, recoding ?? sink)
}
