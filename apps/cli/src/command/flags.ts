import type { FileOptions, Format } from '@keyfold/formats'
import { InvalidArgumentError, Option } from 'commander'

/** The flags that every verb on files takes, as commander gives them. */
export interface Flags extends Omit<FileOptions, 'format'> {
  readonly from?: Format
  readonly to?: Format | 'table'
  readonly output?: string
  readonly columns?: string[]
  readonly escapeFormulas: boolean
  readonly rejects?: string
  readonly memory: string
  readonly workers?: number
  readonly redis?: string
  readonly sharedDir?: string
  readonly queue?: string
  readonly splitSize?: string
}

const FORMATS = ['csv', 'tsv', 'json', 'ndjson']

/** The help text comes from this table. */
export function fileFlags(): Option[] {
  const under = (heading: string, options: Option[]): Option[] =>
    options.map((option) => option.helpGroup(heading))
  return [
    ...under('Input:', [
      new Option('--from <format>', 'default: by extension, or by content').choices(FORMATS),
      new Option('--records <path>', 'JSON: stream the list at this path'),
      new Option('--encoding <name>', 'default: by byte-order mark, or UTF-8, or Windows-1252'),
      new Option('--delimiter <char>', 'CSV: default by content; "tab" for a tab').argParser(
        toDelimiter,
      ),
      new Option('--decimal <mark>', 'CSV: the mark before decimals').choices(['.', ',']),
      new Option('--skip-lines <n>', 'CSV: lines above the header').argParser(atLeast(0)),
      new Option('--no-infer', 'CSV: keep every cell as text'),
      new Option('--max-record-size <size>', 'refuse longer records (default: 64mb)'),
      new Option('--max-depth <n>', 'refuse deeper records (default and most: 1000)').argParser(
        atLeast(1),
      ),
    ]),
    ...under('Output:', [
      new Option('--to <format>', 'default: table on a terminal, else ndjson').choices([
        ...FORMATS,
        'table',
      ]),
      new Option('-o, --output <file>', 'write this file, in the format of its extension'),
      new Option(
        '--columns <a,b,c>',
        'CSV: write these columns, without waiting for the end',
      ).argParser(toColumns),
      new Option('--no-escape-formulas', "CSV: put no ' before text such as =1+2"),
      new Option('--rejects <file>', 'collect bad lines and records there, and go on'),
    ]),
    ...under('Scale:', [
      memoryFlag('1gb'),
      new Option('--workers <n>', 'threads (default: by file size and cores)').argParser(
        atLeast(1),
      ),
      new Option('--redis <url>', 'run on the workers of this Redis'),
      new Option('--shared-dir <dir>', 'with --redis: a folder that all machines mount'),
      queueFlag(),
      new Option('--split-size <size>', 'with --redis: input for one task (default: by size)'),
    ]),
  ]
}

export function memoryFlag(fallback: string): Option {
  return new Option('--memory <size>', 'spill to disk beyond about this much').default(fallback)
}

export function queueFlag(): Option {
  return new Option('--queue <name>', 'the BullMQ queue (default: keyfold)')
}

/** Lets a flag be given many times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}

export function fileOptionsOf(flags: Flags): FileOptions {
  const { from, records, encoding, delimiter, decimal, skipLines, infer, maxRecordSize, maxDepth } =
    flags
  return {
    format: from,
    records,
    encoding,
    delimiter,
    decimal,
    skipLines,
    infer,
    maxRecordSize,
    maxDepth,
  }
}

function atLeast(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`)
  }
}

function toDelimiter(text: string): string {
  return text === 'tab' || text === '\\t' ? '\t' : text
}

function toColumns(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())]
}
