import {
  badOption,
  checkDistinct,
  expected,
  readChoice,
  readFlag,
  readList,
  readOptions,
  readText,
  toListener,
  type Warn,
} from '@keyfold/core/internal'
import { formatOfName } from '../format.js'
import type { FormatPlugin, FormatWriting } from '../format-plugin.js'
import { warnOfEachOnce } from '../warnings.js'
import type { CopyPlan } from './copy/copy-plan.js'
import { encodeAllColumns } from './csv/all-columns.js'
import type { CsvStyle } from './csv/cell-writer.js'
import { encodeColumns, encodeFixedColumns } from './csv/given-columns.js'
import type { Encoder } from './encoder.js'
import { encodeJson, encodeNdjson } from './json-encoder.js'
import { encodeLines } from './lines-encoder.js'
import { encodeMarkdown } from './markdown-encoder.js'
import type { TextStorage } from './sink/recoding-sink.js'
import type { WriteOptions } from './write-options.js'

/** What is known of the rows before there are any. */
export interface TablePlan {
  /** The header for when there are no rows. */
  readonly columns?: readonly string[]
  /** For a plugin's format: the types that the columns have in the inputs of that format. */
  readonly types?: FormatWriting['types']
  /** Those that are written even if no row has them, since each is known to be a single cell. */
  readonly cells?: readonly string[]
  /** Whether each row is a record with no other column. They then need not wait. */
  readonly areFixed?: boolean
  /** Set if rows may come with the lines that they were read from. */
  readonly copying?: CopyPlan
  /** The way of writing of a file that its own output replaces. */
  readonly style?: Partial<Omit<CsvStyle, 'escapeFormulas'>>
  /** And how that file was stored. */
  readonly storage?: TextStorage
}

const OWN_FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'lines', 'markdown']

const NAMES = [
  'format',
  'plugins',
  'gzip',
  'columns',
  'outDelimiter',
  'escapeFormulas',
  'pretty',
  'onWarning',
] as const

/** The format that the name of a file to be written asks for, if any. */
export function formatToWrite(
  name: string,
  plugins: readonly FormatPlugin[] = [],
): string | undefined {
  const extension = /\.(\w+)$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? ''
  const plugin = plugins.find(({ extensions }) => extensions.includes(extension))
  if (plugin !== undefined) return plugin.name
  if (extension === 'md' || extension === 'markdown') return 'markdown'
  // Records stay records in a `.log` file, though such a file may be read as lines.
  const format: string | undefined = formatOfName(name)
  return format === 'lines' ? undefined : format
}

/** The format that the other options show to be meant, where nothing names one. */
export function impliedFormat({ pretty, outDelimiter }: WriteOptions): string | undefined {
  if (outDelimiter !== undefined) return 'csv'
  return pretty === true ? 'json' : undefined
}

/** Checks the options, and makes the encoder that they ask for. */
export function createEncoder(options: WriteOptions, table: TablePlan = {}): Encoder {
  const given = readOptions(options, NAMES)
  const plugins = readList('plugins', given.plugins ?? []) as readonly FormatPlugin[]
  const asked = given.format === 'jsonl' ? 'ndjson' : (given.format ?? 'ndjson')
  const format = readChoice('format', asked, [...OWN_FORMATS, ...plugins.map(({ name }) => name)])
  const warn = warnOfEachOnce(options.onWarning)
  const isPretty = readFlag('pretty', given.pretty)
  if (isPretty && format !== 'json') throw badOption('pretty', `is for JSON, not for ${format}`)
  if (format === 'csv' || format === 'tsv') return encodeCsv(options, table, warn)
  for (const name of ['columns', 'outDelimiter'] as const) {
    if (given[name] !== undefined) throw badOption(name, `is for CSV and TSV, not for ${format}`)
  }
  const plugin = plugins.find(({ name }) => name === format)
  if (plugin?.write !== undefined) return plugin.write(writingOf(table, warn))
  if (plugin !== undefined) throw badOption('format', `cannot be ${format}, which is only read`)
  if (format === 'json') return encodeJson(isPretty, table.copying)
  if (format === 'markdown') return encodeMarkdown(table.columns)
  return format === 'lines' ? encodeLines(warn) : encodeNdjson(table.copying)
}

/** The encoders of several files that belong together. `expect` is to be shown every row first. */
export interface Encoders {
  expect?(rows: readonly unknown[]): void | Promise<void>
  open(): Encoder
}

export function createEncoders(options: WriteOptions, table: TablePlan): Encoders {
  // A wrong option should fail before any row is read.
  createEncoder(options, table).close?.()
  const plugin = options.plugins?.find(({ name }) => name === options.format)
  const writing = writingOf(table, warnOfEachOnce(options.onWarning))
  return plugin?.writeMany?.(writing) ?? { open: () => createEncoder(options, table) }
}

function writingOf({ columns, types }: TablePlan, warn: Warn): FormatWriting {
  return { warn: toListener(warn), columns, types }
}

export function csvStyleOf(options: WriteOptions, { style = {} }: TablePlan): CsvStyle {
  const { outDelimiter = style.delimiter ?? (options.format === 'tsv' ? '\t' : ',') } = options
  if (typeof outDelimiter !== 'string' || !/^[^"\r\n]$/.test(outDelimiter)) {
    throw expected('outDelimiter', 'one character, and no quote or line end', outDelimiter)
  }
  return {
    delimiter: outDelimiter,
    decimal: style.decimal ?? '.',
    lineEnd: style.lineEnd ?? '\n',
    hasHeader: style.hasHeader ?? true,
    escapeFormulas: readFlag('escapeFormulas', options.escapeFormulas ?? true),
  }
}

/** Whether the encoder for these options can copy cells. A lone column is quoted by rules of its own. */
export function canCopyCells(options: WriteOptions, table: TablePlan): boolean {
  const { format, pretty, columns } = options
  if (format !== 'csv' && format !== 'tsv')
    return format === 'ndjson' || (format === 'json' && !pretty)
  const { delimiter } = csvStyleOf(options, table)
  return columns === undefined && ',;|\t'.includes(delimiter) && (table.cells?.length ?? 0) > 1
}

function encodeCsv(options: WriteOptions, table: TablePlan, warn: Warn): Encoder {
  const style = csvStyleOf(options, table)
  if (options.columns === undefined) {
    return table.areFixed === true
      ? encodeFixedColumns(style, table.columns!, warn, table.copying)
      : encodeAllColumns(style, warn, table.columns, table.cells, table.copying)
  }
  const columns = readList('columns', options.columns).map((name) => readText('columns', name))
  if (columns.length === 0) throw badOption('columns', 'needs at least one name')
  checkDistinct(columns)
  return encodeColumns(style, columns, warn)
}
