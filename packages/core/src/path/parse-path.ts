import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { words } from '../error/wording.js'
import type { Segment } from './segment.js'

const INDEX = /^(?:0|-?[1-9]\d*)$/
const ESCAPES: Readonly<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '/': '/',
  '\\': '\\',
}

/**
 * Splits a path into segments. Throws a `KeyfoldError` that shows where a malformed one goes wrong.
 *
 * @example
 * parsePath('lines[0]["unit.price"]') // ['lines', 0, 'unit.price']
 */
export function parsePath(path: string): Segment[] {
  if (typeof path !== 'string') {
    throw new KeyfoldError('bad-path', `a path must be text, got ${describe(path)}`)
  }
  return parseSeparated(path, '.')
}

/** {@link parsePath} with another mark between names. */
export function parseSeparated(path: string, separator: string): Segment[] {
  return new PathParser(path, separator).parse()
}

class PathParser {
  private position = 0
  private readonly segments: Segment[] = []
  private readonly text: string
  private readonly separator: string

  constructor(text: string, separator: string) {
    this.text = text
    this.separator = separator
  }

  parse(): Segment[] {
    this.readStart()
    while (this.position < this.text.length) {
      this.skipSpace()
      if (this.isAt('[')) this.readBracket()
      else if (this.take(this.separator)) this.readAfterSeparator()
      else throw this.error(`expected "${this.separator}" or "["`)
    }
    return this.segments
  }

  private readStart(): void {
    if (this.take('$')) {
      this.skipSpace()
      if (this.text === '$' || this.isAt('[') || this.isAt(this.separator)) return
      this.position = 0 // A name that starts with a dollar sign, like `$oid`.
    }
    if (!this.isAt('[') && !(this.separator === '.' && this.isAt('..'))) this.readName()
  }

  private readAfterSeparator(): void {
    if (this.separator === '.' && this.take('.')) {
      this.segments.push({ kind: 'descent' })
      if (this.isAt('[')) return this.readBracket()
    }
    this.readName()
  }

  private readName(): void {
    const start = this.position
    while (this.position < this.text.length && !this.isAt('[') && !this.isAt(this.separator)) {
      this.position++
    }
    const name = this.text.slice(start, this.position).trimEnd()
    this.position = start
    if (name === '' || name !== name.trimStart()) throw this.error('expected a name')
    this.position += name.length
    this.segments.push(name === '*' ? { kind: 'wildcard' } : name)
  }

  private readBracket(): void {
    this.position++
    this.skipSpace()
    if (this.take('*')) this.segments.push({ kind: 'wildcard' })
    else if (this.isAt('"') || this.isAt("'")) this.segments.push(this.readQuoted())
    else this.segments.push(this.readIndex())
    this.skipSpace()
    if (!this.take(']')) throw this.bracketError('expected "]"')
  }

  private readIndex(): number {
    const start = this.position
    while (/[-\d]/.test(this.text.charAt(this.position))) this.position++
    const digits = this.text.slice(start, this.position)
    if (INDEX.test(digits) && Number.isSafeInteger(Number(digits))) return Number(digits)
    this.position = start
    throw this.bracketError('expected an index, "*" or a quoted name')
  }

  private readQuoted(): string {
    const quote = this.text.charAt(this.position++)
    let name = ''
    while (!this.take(quote)) {
      if (this.position >= this.text.length) throw this.error('the quote is not closed')
      name += this.take('\\') ? this.readEscape(quote) : this.text.charAt(this.position++)
    }
    return name
  }

  private readEscape(quote: string): string {
    if (this.take(quote)) return quote
    const code = /^u([\da-fA-F]{4})/.exec(this.text.slice(this.position, this.position + 5))?.[1]
    const meaning = code
      ? String.fromCharCode(parseInt(code, 16))
      : ESCAPES[this.text.charAt(this.position)]
    if (meaning === undefined) throw this.error('unknown escape')
    this.position += code ? 5 : 1
    return meaning
  }

  private isAt(token: string): boolean {
    return this.text.startsWith(token, this.position)
  }

  private take(token: string): boolean {
    const isThere = this.isAt(token)
    if (isThere) this.position += token.length
    return isThere
  }

  private skipSpace(): void {
    while (/\s/.test(this.text.charAt(this.position)) && !this.isAt(this.separator)) this.position++
  }

  private bracketError(problem: string): KeyfoldError {
    if (this.isAt('?')) return this.error('filters are not supported (use the where step)')
    if (this.isAt(':')) return this.error('slices are not supported')
    return this.error(this.isAt(',') ? 'unions are not supported' : problem)
  }

  private error(problem: string): KeyfoldError {
    const quoted = JSON.stringify(this.text)
    const ours = this.separator === '.' ? fromJq(this.text) : this.text
    const advice = ours === this.text ? 'for' : `did you mean ${JSON.stringify(ours)}? For`
    return new KeyfoldError(
      'bad-path',
      words`${problem} at position ${this.position + 1} of the path ${{ name: this.text }}; ${advice} one field of that name, write [${quoted}]`,
    )
  }
}

/** jq starts a path with a dot, and writes `[]` for every item. */
function fromJq(path: string): string {
  if (path === '.') return '$'
  return path
    .replace(/^\.(?!\.)/, '')
    .replaceAll('[]', '[*]')
    .replace(/(?<!\.)\.\[/g, '[')
}
