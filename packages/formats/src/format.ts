/** The formats that can be read and written, each also gzipped. */
export type Format = 'csv' | 'tsv' | 'json' | 'ndjson' | 'lines'

export const FORMATS: readonly Format[] = ['csv', 'tsv', 'json', 'ndjson', 'lines']

const BY_EXTENSION: ReadonlyMap<string, Format> = /* @__PURE__ */ new Map([
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['json', 'json'],
  ['geojson', 'json'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
])

/** A first line longer than this is taken for a document, not for a line of NDJSON. */
const LONGEST_SNIFFED = 1024 * 1024

/** The format that a file's name says, in any letter case. */
export function formatOfName(name: string): Format | undefined {
  return BY_EXTENSION.get(/\.(\w+)$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '')
}

/**
 * The format of a text, from its start and the format that its name says; `undefined` if more text is
 * needed. A name is not trusted for the kind of JSON: many a `.json` file has a value on each line.
 */
export function sniffFormat(
  head: string,
  isLast: boolean,
  named: Format | undefined,
): Format | undefined {
  if (named === 'csv' || named === 'tsv') return named
  const text = head.slice(0, LONGEST_SNIFFED).trimStart()
  const isAll = isLast || head.length > LONGEST_SNIFFED
  if (text === '') return isAll ? (named ?? 'json') : undefined
  if (!text.startsWith('{') && !text.startsWith('[')) return named ?? 'csv'
  const lines = text.split(/[\r\n]\s*/, 4).map((line) => line.trimEnd())
  if (!isLast) lines.pop()
  const [first, second, third] = lines
  if (first === undefined) return isAll ? (named ?? 'json') : undefined
  if (text.startsWith('{') && isJsonText(first)) return 'ndjson'
  if (first === '[' || /^\[.*\},$/.test(first) || first === '{') return 'json'
  if (named === 'ndjson') return named
  if (named === undefined && /^\[[\w ]+\][,;\t|]/.test(first)) return 'csv'
  if (third === undefined && !isAll) return undefined
  // A list on a line of its own is a record only if more lines follow. A broken first line is a bad
  // line of NDJSON if the next two are whole.
  const areWhole = [second, third].every((line) => !line || isJsonText(line))
  return second && areWhole && (isJsonText(first) || second.startsWith('{')) ? 'ndjson' : 'json'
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
