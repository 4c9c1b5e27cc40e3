import {
  compileProjection,
  fieldEntries,
  isList,
  isPlainObject,
  MAX_DEPTH,
  parseJson,
  type Fields,
} from '@keyfold/core/internal'
import { detach, readShortDecimal } from '../slices.js'

/** The fields to build, each as the names that lead to it. No names at all mean every field. */
type Paths = readonly (readonly string[])[]

type Extract = (match: RegExpExecArray) => unknown

/** Reads records of one shape, building only the fields that are needed. */
export interface Shape {
  /** Sticky. It matches one record, on one line. */
  readonly pattern: RegExp
  readonly extract: Extract
}

interface Part {
  readonly source: string
  readonly extract: Extract
}

// No text matches a pattern in two ways: wherever there is a choice, all but one branch fail before
// the value ends. So a near miss fails in linear time, with nothing to try again.
const PLAIN_TEXT = String.raw`[^"\\\x00-\x1f]*`
const ESCAPE = String.raw`\\(?:["\\/bfnrt]|u[\da-fA-F]{4})${PLAIN_TEXT}`
const STRING = `"${PLAIN_TEXT}(?:${ESCAPE})*"`
const ESCAPED_STRING = `"${PLAIN_TEXT}(?:${ESCAPE})+"`
// A longer number may be out of range, which is for the full parser to say.
const WORD = String.raw`-?(?:0|[1-9]\d{0,99})(?:\.\d{1,99})?(?:[eE][+-]?\d\d?)?|true|false|null`

/** Beyond these, compiling the expression costs more than it is likely to save. */
const LONGEST_PATTERN = 30_000
const DEEPEST_PATTERN = 16

/**
 * Records of a file mostly have the same fields in the same order. This makes a regular expression
 * for exactly the shape of `record`, whose text is `json`, with captures for the needed fields. It
 * spells out the whole JSON grammar for the others, so it checks all that `JSON.parse` would. A record
 * that differs in any way does not match, and goes to the full parser.
 */
export function learnShape(json: string, record: unknown, needed: Paths): Shape | undefined {
  if (!isPlainObject(record) || isDeeper(record, DEEPEST_PATTERN)) return undefined
  const space = /": |, "/.test(json) ? ' ?' : ''
  let captures = 0

  function skipped(value: unknown): string {
    if (isPlainObject(value))
      return object(fieldEntries(value).map(([name, inner]) => [name, skipped(inner)]))
    if (!isList(value)) return `(?:${STRING}|${WORD})`
    // The lookahead keeps a comma from being last, without spelling the item twice.
    return String.raw`\[(?:${skipped(value[0])}(?:,${space}(?![ \]])|(?=\])))*\]`
  }

  function object(fields: readonly (readonly [string, string])[]): string {
    const members = fields.map(
      ([name, value]) => `${escape(JSON.stringify(name))}:${space}${value}`,
    )
    return String.raw`\{${members.join(`,${space}`)}\}`
  }

  function read(value: unknown, paths: Paths): Part {
    if (isPlainObject(value)) return readFields(value, paths)
    const first = ++captures
    if (isList(value))
      return {
        source: `(${skipped(value)})`,
        extract: (match) => parseJson(match[first]!, MAX_DEPTH),
      }
    const second = ++captures
    return {
      source: `(?:"(${PLAIN_TEXT})"|(${WORD}|${ESCAPED_STRING}))`,
      extract(match) {
        const text = match[first]
        return text === undefined ? readScalar(match[second]!) : detach(text)
      },
    }
  }

  function readFields(fields: Fields, paths: Paths): Part {
    const isWhole = paths.some((path) => path.length === 0)
    const names: string[] = []
    const extracts: Extract[] = []
    const members = fieldEntries(fields).map(([name, value]) => {
      const inner = paths.filter(([first]) => first === name).map((path) => path.slice(1))
      if (inner.length === 0 && !isWhole) return [name, skipped(value)] as const
      const { source, extract } = read(value, isWhole ? [[]] : inner)
      names.push(name)
      extracts.push(extract)
      return [name, source] as const
    })
    return { source: object(members), extract: compileProjection(names, extracts) }
  }

  const { source, extract } = readFields(record, needed)
  if (source.length > LONGEST_PATTERN) return undefined
  const pattern = new RegExp(source, 'y')
  // It misses its own record if that has other spacing, a repeated name or a list of mixed items.
  return pattern.test(json) ? { pattern, extract } : undefined
}

function readScalar(json: string): unknown {
  const number = readShortDecimal(json, 0, json.length)
  if (!Number.isNaN(number)) return number
  if (json === 'true') return true
  if (json === 'false') return false
  return json === 'null' ? null : parseJson(json, MAX_DEPTH)
}

function isDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some((inner) => isDeeper(inner, levels - 1))
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}
