import type { KeyfoldError, Segment, Step } from '@keyfold/core'
import {
  badOption,
  expected,
  hasFields,
  keyFields,
  MAX_DEPTH,
  neededItems,
  neededPaths,
  type NeededItems,
  readChoice,
  readCount,
  readList,
  readOptions,
  readPath,
  readSize,
  readText,
  valueFields,
} from '@keyfold/core/internal'
import { readEncoding } from './bytes/encoding-names.js'
import type { FileOptions } from './file-options.js'
import { FORMATS, type TextFormat } from './format.js'
import type { FormatPlugin } from './format-plugin.js'
import type { ParserSettings } from './parser.js'
import { readTableSettings, TABLE_OPTIONS, type TableSettings } from './table-options.js'

export type { FileOptions }

export interface ReadOptions extends FileOptions {
  /** More formats, such as `parquet` and `xlsx`. */
  readonly plugins?: readonly FormatPlugin[]
  /** The step that the records are for. Fields that it never reads are checked, but may be left out. */
  readonly onlyFor?: Step<never>
  /** Receives each bad line, and reading goes on. Without it, the first one fails the read. */
  readonly onReject?: (error: KeyfoldError, text: string) => void
  /** Receives each guess and each cell that did not fit. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
}

/** The options, checked and with their defaults. It is plain data, so it can go to a worker. */
export interface ReadSettings extends TableSettings, Pick<ParserSettings, 'copying' | 'spelt'> {
  readonly format: TextFormat | undefined
  /** The name of the plugin, if the `format` option named one. */
  readonly plugin: string | undefined
  readonly records: readonly Segment[] | undefined
  readonly encoding: string | undefined
  readonly maxRecordSize: number
  readonly maxDepth: number
  readonly needed: readonly (readonly string[])[] | undefined
  readonly neededItems: NeededItems | undefined
  /** The columns that the steps use as keys. */
  readonly keys: readonly string[]
  /** The columns whose values they look at in other ways, as a sort does. */
  readonly values: readonly string[]
  /** The format that a job writes, if it writes only columns that it has read in that format. */
  readonly writtenBackAs?: string
  /** The options as they were given, for plugins. */
  readonly options: FileOptions
}

const FILE_OPTIONS = [
  'format',
  'records',
  'encoding',
  'sheet',
  'maxRecordSize',
  'maxDepth',
  ...TABLE_OPTIONS,
] as const

export function readSettings(options: ReadOptions): ReadSettings {
  const given = readOptions(options, [
    ...FILE_OPTIONS,
    'plugins',
    'onlyFor',
    'onReject',
    'onWarning',
  ])
  const maxDepth = readCount('maxDepth', given.maxDepth ?? MAX_DEPTH, 1)
  if (maxDepth > MAX_DEPTH) throw badOption('maxDepth', 'can be at most 1000')
  if (given.sheet !== undefined) readText('sheet', given.sheet)
  const name = readFormatName(given.format, given.pattern !== undefined, given.plugins)
  const format = FORMATS.find((each) => each === name)
  const givenNames = FILE_OPTIONS.filter((option) => given[option] !== undefined)
  return {
    ...readTableSettings(given),
    format,
    plugin: format === undefined ? name : undefined,
    records: given.records === undefined ? undefined : readRecordsPath('records', given.records),
    encoding: given.encoding === undefined ? undefined : readEncoding(given.encoding),
    maxRecordSize: readSize('maxRecordSize', given.maxRecordSize ?? '64mb'),
    maxDepth,
    needed: options.onlyFor && neededPaths(options.onlyFor),
    neededItems: options.onlyFor && neededItems(options.onlyFor),
    keys: options.onlyFor ? keyFields(options.onlyFor) : [],
    values: options.onlyFor ? valueFields(options.onlyFor) : [],
    options: Object.fromEntries(givenNames.map((option) => [option, given[option]])),
  }
}

function readFormatName(value: unknown, hasPattern: boolean, plugins: unknown): string | undefined {
  const pluginNames = readList('plugins', plugins ?? []).map((plugin) => {
    if (hasFields(plugin) && typeof plugin.name === 'string') return plugin.name
    throw expected('plugins', 'a list of format plugins', plugin)
  })
  if (value === undefined) return hasPattern ? 'lines' : undefined
  const choices = [...FORMATS, ...pluginNames]
  const name = readChoice('format', value === 'jsonl' ? 'ndjson' : value, choices)
  if (hasPattern && name !== 'lines') throw badOption('pattern', `is for lines, not for ${name}`)
  return name
}

function readRecordsPath(option: string, path: unknown): readonly Segment[] {
  const { segments } = readPath(option, path)
  // In `features[*]`, the wildcard says no more than `features` does.
  const inner = typeof segments.at(-1) === 'object' ? segments.slice(0, -1) : segments
  for (const segment of inner) {
    if (
      typeof segment === 'number'
        ? segment < 0
        : typeof segment === 'object' && segment.kind === 'descent'
    ) {
      throw badOption(
        option,
        'cannot count from the end or descend, as the document streams past once',
      )
    }
  }
  return inner
}
