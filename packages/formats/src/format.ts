import { option, words, type Warn } from '@keyfold/core/internal'

/** The formats that can be read and written, each also gzipped. */
export type Format = 'csv' | 'tsv' | 'json' | 'ndjson'

/** `Format` is public, and a name more in it would break a `Record<Format, …>`. */
export type TextFormat = Format | 'lines'

export const FORMATS: readonly TextFormat[] = ['csv', 'tsv', 'json', 'ndjson', 'lines']

const BY_EXTENSION: ReadonlyMap<string, TextFormat> = /* @__PURE__ */ new Map([
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['json', 'json'],
  ['geojson', 'json'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
])

/** How many lines must all be JSON's texts or words for a table to be in doubt. */
const LINES_IN_DOUBT = 100

/** The format that a file's name says, in any letter case. */
export function formatOfName(name: string): TextFormat | undefined {
  return BY_EXTENSION.get(/\.(\w+)$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '')
}

/**
 * The format of a text, from a sample of its start and the format that its name says; `undefined` if
 * the sample must be longer. More text never changes an answer, and no rule asks how long a line is.
 * A name is not trusted for the kind of JSON: many a `.json` file has an object on each line.
 */
export function sniffFormat(
  sample: string,
  isWhole: boolean,
  named: TextFormat | undefined,
  warn?: Warn,
): TextFormat | undefined {
  if (named !== undefined && named !== 'json' && named !== 'ndjson') return named
  const text = sample.trimStart()
  if (text === '') return isWhole ? (named ?? 'json') : undefined
  const isList = text.startsWith('[')
  if (!isList && !text.startsWith('{')) {
    if (named === undefined) warnOfJsonLines(firstLines(text, isWhole, LINES_IN_DOUBT), warn)
    return named ?? 'csv'
  }
  // Such a list gives its items, whatever follows it. So it streams, though it is all on one line.
  if (isList && (named === 'json' || (named === undefined && /^\[\s*\{/.test(text)))) return 'json'

  const [first, second, third] = firstLines(text, isWhole, 3)
  if (first === undefined) return undefined
  if (!isList && isJsonText(first)) return 'ndjson'
  if (first === '[' || first === '{' || (isList && first.endsWith('},'))) return 'json'
  if (named === 'ndjson') return named
  if (named === undefined && /^\[[\w ]+\][,;\t|]/.test(first)) return 'csv'
  if (third === undefined && !isWhole) return undefined
  // A list on a line of its own is a record only if more lines follow. A broken first line is a bad
  // line of NDJSON if the next two are whole.
  const areWhole = [second, third].every((line) => !line || isJsonText(line))
  return second && areWhole && (isJsonText(first) || second.startsWith('{')) ? 'ndjson' : 'json'
}

/** The first lines that are not blank, as far as they are complete. */
function firstLines(text: string, isWhole: boolean, count: number): string[] {
  const lines = text.split(/[\r\n]\s*/, count + 1).map((line) => line.trimEnd())
  if (!isWhole || lines.length > count || lines.at(-1) === '') lines.pop()
  return lines
}

/** `"x"` on each line is a quoted column of CSV, and also what `get` writes to a pipe. */
function warnOfJsonLines(lines: readonly string[], warn: Warn | undefined): void {
  if (lines.length === 0 || !lines.every(isJsonText)) return
  const [asJson, asTable] = [option('format', 'ndjson'), option('format', 'csv')]
  const text = words`it was read as CSV with a header, though each line is a JSON value; give ${asJson} if each line is a record, or ${asTable} if this is right`
  warn?.({ code: 'lines-of-json', text })
}

function isJsonText(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

export function isGzipName(name: string): boolean {
  return /\.gz$/i.test(name)
}
