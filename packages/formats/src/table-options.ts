import {
  badOption,
  describe,
  expected,
  hasFields,
  messageOf,
  option,
  readChoice,
  readCount,
  readFlag,
  readList,
  readText,
  words,
} from '@keyfold/core/internal'

const DECLARED_TYPES = ['text', 'number', 'decimal'] as const

export type DeclaredType = (typeof DECLARED_TYPES)[number]

/** How to read CSV, TSV and lines of text. What is left out is worked out from the content. */
export interface TableOptions {
  /** The character between cells. `' '` also reads columns that are aligned with spaces. */
  readonly delimiter?: string
  /** The character around a cell that holds a delimiter or a line end, or `'none'`. */
  readonly quote?: string
  /** The character before a quote inside a cell, or `'none'`. Usually the quote is written twice. */
  readonly escape?: string
  /** Lines that start with this text are passed over, wherever they are. */
  readonly comment?: string
  /** How many lines lie above the header. */
  readonly skipLines?: number
  /** How many lines to leave out at the end. Blank lines at the very end do not count. */
  readonly skipFooter?: number
  /** `false`: there is no header, and the columns are `column_1`, `column_2` and so on. */
  readonly header?: boolean
  /** The names of the columns, for a file with no header. */
  readonly names?: readonly string[]
  /** Reads lines of text: each named group of this regular expression is a column. */
  readonly pattern?: string | RegExp
  /** The mark before a number's decimals. */
  readonly decimal?: '.' | ','
  /** Cells that stand for `null`, such as `'NA'`. */
  readonly null?: string | readonly string[]
  /**
   * Columns whose type is not guessed. `number` also takes `$5`, `5-` and `(12.50)`. `decimal` takes
   * the same, and gives an `ExactDecimal` with every digit.
   */
  readonly type?: Readonly<Record<string, 'text' | 'number' | 'decimal'>>
  /** `false` keeps every cell as text, and empty ones as `''`. */
  readonly infer?: boolean
}

/** A regular expression as plain data. */
export interface Pattern {
  readonly source: string
  readonly flags: string
}

/** The options, checked. */
export interface TableSettings extends Omit<
  TableOptions,
  'skipFooter' | 'pattern' | 'null' | 'type' | 'infer'
> {
  readonly skipFooter: number
  readonly pattern?: Pattern
  readonly nulls: readonly string[]
  readonly types: readonly (readonly [column: string, type: DeclaredType])[]
  readonly infer: boolean
}

export const TABLE_OPTIONS = [
  'delimiter',
  'quote',
  'escape',
  'comment',
  'skipLines',
  'skipFooter',
  'header',
  'names',
  'pattern',
  'decimal',
  'null',
  'type',
  'infer',
] as const

type Name = (typeof TABLE_OPTIONS)[number]

export function readTableSettings(given: Partial<Record<Name, unknown>>): TableSettings {
  const optional = <Value>(
    name: Name,
    read: (name: string, value: unknown) => Value,
  ): Value | undefined => (given[name] === undefined ? undefined : read(name, given[name]))
  const settings: TableSettings = {
    delimiter: optional('delimiter', readCharacter),
    quote: optional('quote', readCharacterOrNone),
    escape: optional('escape', readCharacterOrNone),
    comment: optional('comment', readComment),
    skipLines: optional('skipLines', (name, value) => readCount(name, value, 0)),
    skipFooter: readCount('skipFooter', given.skipFooter ?? 0, 0),
    header: optional('header', readFlag) ?? (given.names === undefined ? undefined : false),
    names: optional('names', readNames),
    pattern: optional('pattern', readPattern),
    decimal: optional('decimal', (name, value) => readChoice(name, value, ['.', ','])),
    nulls: optional('null', readNulls) ?? [],
    types: optional('type', readTypes) ?? [],
    infer: readFlag('infer', given.infer ?? true),
  }
  const { delimiter, quote = '"', escape, header, names } = settings
  if (delimiter !== undefined && (delimiter === quote || delimiter === escape)) {
    throw badOption('delimiter', 'must differ from the quote and the escape')
  }
  if (header === true && names !== undefined) {
    const advice = words`to replace a header, pass over it with ${option('skipLines', 1)}`
    throw badOption('names', words`is for a file with no header; ${advice}`)
  }
  return settings
}

function readCharacter(option: string, value: unknown): string {
  if (typeof value === 'string' && /^[^\r\n]$/.test(value)) return value
  throw expected(option, 'one character, and no line end', value)
}

function readCharacterOrNone(option: string, value: unknown): string {
  if (typeof value === 'string' && /^(?:\S|none)$/.test(value)) return value
  throw expected(option, 'one character, or none', value)
}

function readComment(option: string, value: unknown): string {
  if (typeof value === 'string' && /^[^\r\n]+$/.test(value)) return value
  throw expected(option, 'the text that a comment line starts with', value)
}

function readNames(option: string, value: unknown): string[] {
  const names = readList(option, value).map((name) => readText(option, name))
  if (names.length === 0) throw expected(option, 'at least one name', value)
  const repeated = names.find((name, index) => names.indexOf(name) < index)
  if (repeated !== undefined) throw badOption(option, `has ${describe(repeated)} twice`)
  return names
}

function readPattern(option: string, value: unknown): Pattern {
  let pattern: RegExp
  try {
    pattern = value instanceof RegExp ? value : compilePattern(readText(option, value))
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error
    throw badOption(option, `is no regular expression (${messageOf(error)})`)
  }
  const plain = { source: pattern.source, flags: pattern.flags.replace(/[gyd]/g, '') }
  if (groupNames(plain).length > 0) return plain
  throw badOption(option, String.raw`needs a named group for each column, such as (?<status>\d+)`)
}

/** Takes Python's `(?P<name>…)` too, and `\p{L}`, which without the `u` flag would match `p{L}`. */
function compilePattern(text: string): RegExp {
  const source = text.replace(/(?<!\\)\(\?P</g, '(?<')
  return new RegExp(source, /\\p\{/i.test(source) ? 'u' : '')
}

/** The names of a pattern's groups, in order. */
export function groupNames({ source, flags }: Pattern): string[] {
  // The empty alternative always matches, and a match lists every group.
  return Object.keys(new RegExp(`|${source}`, flags).exec('')?.groups ?? {})
}

function readNulls(option: string, value: unknown): string[] {
  const texts: unknown[] = [value].flat()
  return texts.map((text) => {
    if (typeof text !== 'string') throw expected(option, 'text, or a list of texts', text)
    return text.trim()
  })
}

function readTypes(option: string, value: unknown): TableSettings['types'] {
  if (!hasFields(value)) throw expected(option, "an object such as { zip: 'text' }", value)
  return Object.entries(value).map(([column, type]) => [
    column,
    readChoice(option, type, DECLARED_TYPES),
  ])
}
