import { extname } from 'node:path'
import type { WriteOptions } from '@keyfold/formats'
import { formatToWrite, impliedFormat } from '@keyfold/formats/internal'
import { wrongCall } from '../command/exit.js'
import type { OutputFlags } from '../command/flags.js'
import { warn } from '../command/messages.js'

/** What the flags ask of the writer. The format may also be `table`, which only the command has. */
export async function writeOptionsOf(
  flags: OutputFlags,
  file: string | undefined,
): Promise<WriteOptions & { readonly format: string }> {
  const { columns, outDelimiter, escapeFormulas, pretty, bars } = flags
  const format = chooseFormat(flags, file)
  const isCsv = format === 'csv' || format === 'tsv'
  if (columns !== undefined && !isCsv)
    throw wrongCall('--columns is for CSV and TSV output; add --to csv, or use --select')
  if (outDelimiter !== undefined && !isCsv)
    throw wrongCall('--out-delimiter is for CSV and TSV output; use --to csv')
  if (pretty === true && format !== 'json') throw wrongCall('--pretty is for JSON; use --to json')
  if (bars !== undefined && format !== 'table')
    throw wrongCall('--bars is for tables; use --to table')
  const plugins = format === 'parquet' ? [(await import('@keyfold/parquet')).parquet] : []
  return { format, plugins, columns, outDelimiter, escapeFormulas, pretty }
}

function chooseFormat(flags: OutputFlags, file: string | undefined): string {
  if (flags.to !== undefined) return flags.to
  const implied = flags.bars === undefined ? impliedFormat(flags) : 'table'
  if (file === undefined) return implied ?? (process.stdout.isTTY ? 'table' : 'ndjson')
  if (/\.parquet(\.gz)?$/i.test(file)) return 'parquet'
  if (/\.xlsx?$/i.test(file))
    throw wrongCall(`${file}: workbooks are only read; write a .csv file, which spreadsheets open`)
  const format = formatToWrite(file) ?? implied
  if (format === undefined && extname(file) !== '')
    warn(`${file}: its extension names no format, so it gets NDJSON; --to chooses another`)
  return format ?? 'ndjson'
}
