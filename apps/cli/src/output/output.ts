import { extname } from 'node:path'
import {
  createEncoder,
  formatOfName,
  streamSink,
  Writer,
  type Sink,
} from '@keyfold/formats/internal'
import { wrongCall } from '../command/exit.js'
import type { Flags } from '../command/flags.js'
import { printable, showStatus, styled, warn } from './messages.js'
import { outputFile } from './output-file.js'

/** Where rows go. */
export type Output = Pick<Writer, 'write' | 'end' | 'abort'>

export async function openOutput({ to, output, columns, escapeFormulas }: Flags): Promise<Output> {
  const file = output === '-' ? undefined : output
  const isTerminal = file === undefined && process.stdout.isTTY
  const format = to ?? (isTerminal ? 'table' : (formatOfName(file ?? '') ?? 'ndjson'))
  if (columns !== undefined && format !== 'csv' && format !== 'tsv')
    throw wrongCall('--columns is for CSV and TSV output; add --to csv')
  if (
    to === undefined &&
    file !== undefined &&
    extname(file) !== '' &&
    formatOfName(file) === undefined
  ) {
    warn(`${file}: its extension names no format, so it gets NDJSON; --to chooses another`)
  }
  const encoder =
    format === 'table'
      ? undefined
      : createEncoder({ format, columns, escapeFormulas, onWarning: warn })
  const sink = file === undefined ? streamSink(process.stdout, false) : outputFile(file)
  if (encoder !== undefined)
    return new Writer(encoder, isTerminal ? onTerminal(sink, printable) : sink)

  const { TableWriter } = await import('./table.js')
  if (!isTerminal) return new TableWriter(sink, { width: undefined, emphasize: String })
  // The table makes its cells printable itself, before it measures them.
  const emphasize = (text: string): string => styled(process.stdout, 1, text)
  return new TableWriter(onTerminal(sink, String), {
    width: process.stdout.columns || 80,
    emphasize,
  })
}

function onTerminal(sink: Sink, clean: (text: string) => string): Sink {
  return {
    ...sink,
    write(text) {
      showStatus()
      return sink.write(clean(text))
    },
  }
}
