import type { KeyfoldError, Segment, Step } from '@keyfold/core'
import {
  badOption,
  expected,
  MAX_DEPTH,
  neededPaths,
  readChoice,
  readCount,
  readFlag,
  readOptions,
  readPath,
  readSize,
  type Size,
} from '@keyfold/core/internal'
import { readEncoding } from './bytes/decoder.js'
import type { Decimal } from './csv/numbers.js'
import { FORMATS, type Format } from './format.js'

/** How to read. Messages name these by their flags: `--skip-lines` is `skipLines`, `--from` is `format`. */
export interface FileOptions {
  /** Default: by the file's name, or else by its content. */
  readonly format?: Format
  /** JSON: the path of the list to stream, such as `features`. */
  readonly records?: string
  /** Default: by the byte-order mark, or else UTF-8, or else Windows-1252. */
  readonly encoding?: string
  /** CSV: default by the content, one of `,` `;` tab and `|`. */
  readonly delimiter?: string
  /** CSV: the mark before a number's decimals. Default: by the content. */
  readonly decimal?: '.' | ','
  /** CSV: how many lines lie above the header. Default: by the content. */
  readonly skipLines?: number
  /** CSV: `false` keeps every cell as text, and empty ones as `''`. */
  readonly infer?: boolean
  /** A record with more characters is refused. Default `'64mb'`. */
  readonly maxRecordSize?: Size
  /** JSON: a record with more levels is refused. Default 1,000, which is also the most. */
  readonly maxDepth?: number
}

export interface ReadOptions extends FileOptions {
  /** The step that the records are for. Fields that it never reads are checked, but may be left out. */
  readonly onlyFor?: Step<never>
  /** Receives each bad line, and reading goes on. Without it, the first one fails the read. */
  readonly onReject?: (error: KeyfoldError, text: string) => void
  /** Receives each guess and each cell that did not fit. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
}

/** The options, checked and with their defaults. It is plain data, so it can go to a worker. */
export interface ReadSettings {
  readonly format: Format | undefined
  readonly records: readonly Segment[] | undefined
  readonly encoding: string | undefined
  readonly delimiter: string | undefined
  readonly decimal: Decimal | undefined
  readonly skipLines: number | undefined
  readonly infer: boolean
  readonly textColumns: readonly string[]
  readonly maxRecordSize: number
  readonly maxDepth: number
  readonly needed: readonly (readonly string[])[] | undefined
}

const NAMES = [
  'format',
  'records',
  'encoding',
  'delimiter',
  'decimal',
  'skipLines',
  'infer',
  'maxRecordSize',
  'maxDepth',
  'onlyFor',
  'onReject',
  'onWarning',
] as const

export function readSettings(options: ReadOptions): ReadSettings {
  const given = readOptions(options, NAMES)
  const optional = <Value>(
    name: (typeof NAMES)[number],
    read: (name: string, value: unknown) => Value,
  ): Value | undefined => (given[name] === undefined ? undefined : read(name, given[name]))
  const maxDepth = readCount('maxDepth', given.maxDepth ?? MAX_DEPTH, 1)
  if (maxDepth > MAX_DEPTH) throw badOption('maxDepth', 'can be at most 1000')
  return {
    format: optional('format', (name, value) => readChoice(name, value, FORMATS)),
    records: optional('records', readRecordsPath),
    encoding: optional('encoding', (_, value) => readEncoding(value)),
    delimiter: optional('delimiter', readDelimiter),
    decimal: optional('decimal', (name, value) => readChoice(name, value, ['.', ','])),
    skipLines: optional('skipLines', (name, value) => readCount(name, value, 0)),
    infer: readFlag('infer', given.infer ?? true),
    textColumns: [],
    maxRecordSize: readSize('maxRecordSize', given.maxRecordSize ?? '64mb'),
    maxDepth,
    needed: options.onlyFor && neededPaths(options.onlyFor),
  }
}

function readDelimiter(option: string, value: unknown): string {
  if (typeof value !== 'string' || !/^[^"\r\n]$/.test(value)) {
    throw expected(option, 'one character, and no quote or line end', value)
  }
  return value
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
