import type { FileOptions } from '@keyfold/formats'
import { Option } from 'commander'
import {
  atLeast,
  oneOf,
  repeated,
  toCharacter,
  toNames,
  toPath,
  toPaths,
  toTypes,
} from './flag-values.js'

/** The flags that add steps before and after a verb's own. */
export interface StepFlags {
  readonly assign?: string[]
  readonly where?: string[]
  readonly sort?: string[]
  readonly limit?: number
  readonly select?: string[]
}

export interface OutputFlags {
  readonly to?: string
  readonly output?: string
  readonly columns?: string[]
  readonly outDelimiter?: string
  readonly escapeFormulas: boolean
  readonly pretty?: boolean
  readonly bars?: string
}

/** The flags that every verb on files takes, as commander gives them. */
export interface Flags extends Omit<FileOptions, 'format'>, StepFlags, OutputFlags {
  readonly from?: string
  readonly rejects?: string
  readonly stats?: boolean
  readonly memory: string
  readonly workers?: number
  readonly redis?: string
  readonly sharedDir?: string
  readonly queue?: string
  readonly splitSize?: string
}

const TEXT_FORMATS = ['csv', 'tsv', 'json', 'ndjson', 'lines']

const OTHER_NAMES = new Map([
  ['jsonl', 'ndjson'],
  ['md', 'markdown'],
])

/** The help text comes from these tables. */
export function fileFlags(): Option[] {
  return [
    ...under('Steps, in the order in which they run:', stepFlags()),
    ...readingFlags(),
    ...under('Output:', outputFlags()),
    ...under('Scale:', scaleFlags()),
  ]
}

function stepFlags(): Option[] {
  return [
    flag('--assign <name=expression>', 'before the verb: compute a field; repeats', repeated),
    flag('--where <expression>', 'before the verb: keep these records; repeats', repeated),
    flag('--sort <field>', 'after the verb: sort, or with -field descend; repeats', toPaths),
    flag('--limit <n>', 'after the verb: keep the first rows', atLeast(0)),
    flag('--select <field>', 'after the verb: keep this field; repeats', toPaths),
  ]
}

/** Each has the name of a reading option, but for `--from`, which is `format`. */
function readingFlags(): Option[] {
  return [
    ...under('Input:', [
      formatFlag('--from', 'default: by extension, or by content', ['parquet', 'xlsx']),
      flag('--encoding <name>', 'default: by byte-order mark, or by content'),
      flag('--records <path>', 'JSON: stream the list at this path', toPath),
      flag('--pattern <regex>', "lines: a record of the pattern's named groups"),
      flag('--sheet <name>', 'xlsx: the sheet (default: the first)'),
      flag('--max-record-size <size>', 'refuse longer records (default: 64mb)'),
      flag('--max-depth <n>', 'refuse deeper records (default and most: 1000)', atLeast(1)),
    ]),
    ...under('CSV input (each is found from the content, unless given):', [
      flag('--delimiter <char>', 'between cells; also "tab" or "space"', toCharacter),
      flag('--quote <char>', 'around cells, or "none"'),
      flag('--escape <char>', 'before a quote inside a cell, or "none"'),
      flag('--comment <text>', 'pass over lines that start with this'),
      flag('--skip-lines <n>', 'lines above the header', atLeast(0)),
      flag('--skip-footer <n>', 'lines below the table', atLeast(0)),
      flag('--header', 'the first row is a header, though it looks like data'),
      flag('--no-header', 'there is no header: columns are column_1, column_2...'),
      flag('--names <a,b,c>', 'there is no header: columns have these names', toNames),
      flag('--decimal <mark>', 'the mark before decimals').choices(['.', ',']),
      flag('--null <text>', 'a cell with this text is null; repeats', repeated),
      flag('--type <column=type>', 'the column is text, number or decimal; repeats', toTypes),
      flag('--no-infer', 'keep every cell as text'),
    ]),
  ]
}

function outputFlags(): Option[] {
  return [
    formatFlag('--to', 'default: table on a terminal, else ndjson', [
      'markdown',
      'parquet',
      'table',
    ]),
    flag('-o, --output <file>', 'write this file, in the format of its extension'),
    flag('--columns <a,b,c>', 'CSV: write these columns, without waiting for the end', toNames),
    flag('--out-delimiter <char>', 'CSV: between cells; also "tab" or "space"', toCharacter),
    flag('--no-escape-formulas', "CSV: put no ' before text such as =1+2"),
    flag('--pretty', 'JSON: indent it'),
    flag('--bars <field>', 'table: draw a bar beside this column'),
    flag('--rejects <file>', 'collect bad lines and records there, and go on'),
    flag('--stats', 'tell how many records each step read, rejected and wrote'),
  ]
}

function scaleFlags(): Option[] {
  return [
    memoryFlag('1gb'),
    flag('--workers <n>', 'threads (default: by file size and cores)', atLeast(1)),
    flag('--redis <url>', 'run on the workers of this Redis'),
    flag('--shared-dir <dir>', 'with --redis: a folder that all machines mount'),
    queueFlag(),
    flag('--split-size <size>', 'with --redis: input for one task (default: by size)'),
  ]
}

export function memoryFlag(fallback: string): Option {
  return flag('--memory <size>', 'spill to disk beyond about this much').default(fallback)
}

export function queueFlag(): Option {
  return flag('--queue <name>', 'the BullMQ queue (default: keyfold)')
}

/** `parse` gets the flag's text, and what it gave for the same flag before. */
export function flag<Value>(
  flags: string,
  help: string,
  parse?: (text: string, earlier: Value) => Value,
): Option {
  const option = new Option(flags, help)
  return parse === undefined ? option : option.argParser(parse)
}

/** The reading options among the flags. */
export function fileOptionsOf(flags: Flags): FileOptions {
  const names = readingFlags().map((option) => option.attributeName() as keyof Flags)
  return Object.fromEntries(names.map((name) => [name === 'from' ? 'format' : name, flags[name]]))
}

function formatFlag(name: string, help: string, more: readonly string[]): Option {
  const formats = [...TEXT_FORMATS, ...more]
  return flag(`${name} <format>`, help).choices(formats).argParser(oneOf(formats, OTHER_NAMES))
}

function under(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading))
}
