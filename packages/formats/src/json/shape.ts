import { compileProjection, fieldEntries, isList, isPlainObject } from '@keyfold/core/internal'
import { detach, readShortDecimal } from '../slices.js'
import { parseJson } from './parse-json.js'

type Paths = readonly (readonly string[])[]
type Extract = (match: RegExpExecArray) => unknown

/** Reads lines of one shape, building only the fields that are needed. */
export interface Shape {
  /** Sticky. It matches a line with its line end. */
  readonly pattern: RegExp
  readonly extract: Extract
}

const PLAIN_TEXT = String.raw`[^"\\\x00-\x1f]*`
const STRING = String.raw`"${PLAIN_TEXT}(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})${PLAIN_TEXT})*"`
// A longer exponent may be out of range, which is for the full parser to say.
const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d\d?)?`
const SCALAR = `(?:${STRING}|${NUMBER}|true|false|null)`

/** Beyond this, compiling the expression costs more than it is likely to save. */
const LONGEST_PATTERN = 30_000

/**
 * Lines of a log mostly have the same fields in the same order. This makes a regular expression for
 * exactly that shape, with captures for the needed fields. It spells out the whole JSON grammar for
 * the others, so it checks all that `JSON.parse` would, several times faster; a line that differs in
 * any way does not match, and goes to the full parser.
 */
export function learnShape(
  line: string,
  record: unknown,
  needed: Paths,
  maxDepth: number,
): Shape | undefined {
  if (!isPlainObject(record)) return undefined
  const space = /": |, "/.test(line) ? ' ?' : ''
  let captures = 0

  function skipped(value: unknown): string {
    if (isPlainObject(value))
      return object(fieldEntries(value).map(([name, inner]) => [name, skipped(inner)]))
    if (!isList(value)) return SCALAR
    // The lookahead keeps a comma from being last, without spelling the item twice.
    return String.raw`\[(?:${skipped(value[0])}(?:,${space}(?![ \]])|(?=\])))*\]`
  }

  function object(fields: readonly (readonly [string, string])[]): string {
    const members = fields.map(
      ([name, value]) => `${escape(JSON.stringify(name))}:${space}${value}`,
    )
    return String.raw`\{${members.join(`,${space}`)}\}`
  }

  function read(value: unknown, paths: Paths): { source: string; extract: Extract } {
    if (isPlainObject(value) && paths.every((path) => path.length > 0))
      return readFields(value, paths)
    const [text, other] = [++captures, ++captures]
    return {
      source: `(?:"(${PLAIN_TEXT})"|(${skipped(value)}))`,
      extract(match) {
        const json = match[other]
        if (json === undefined) return detach(match[text]!)
        const number = readShortDecimal(json, 0, json.length)
        return Number.isNaN(number) ? parseJson(json, maxDepth) : number
      },
    }
  }

  function readFields(
    fields: Record<string, unknown>,
    paths: Paths,
  ): { source: string; extract: Extract } {
    const names: string[] = []
    const extracts: Extract[] = []
    const members = fieldEntries(fields).map(([name, value]) => {
      const inner = paths.filter(([first]) => first === name).map((path) => path.slice(1))
      if (inner.length === 0) return [name, skipped(value)] as const
      const { source, extract } = read(value, inner)
      names.push(name)
      extracts.push(extract)
      return [name, source] as const
    })
    return { source: object(members), extract: compileProjection(names, extracts) }
  }

  const { source, extract } = readFields(record, needed)
  return source.length > LONGEST_PATTERN
    ? undefined
    : { pattern: new RegExp(`${source}\\n`, 'y'), extract }
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}
