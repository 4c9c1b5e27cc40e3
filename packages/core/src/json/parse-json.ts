import { ExactDecimal } from '../decimal/exact-decimal.js'
import { KeyfoldError, messageOf } from '../error/keyfold-error.js'
import { isList, type Fields } from '../kind/kinds.js'
import { isIntegerLike, recordOf } from '../record/fields.js'
import { isPrintOf, narrowBigint } from '../convert/number.js'

/** Text with which a number can be too small to hold, and so come out as 0. */
const TINY = /[eE]-\d{3}|\.0{200}/

/** From this size on, a number may not hold the cents of an amount. */
export const LARGE_NUMBER = 1e13

/** Text with which a number can be that large, and have a fraction. */
const LARGE_FRACTION = /\d{14}\.|\.\d+[eE]/

const WORD = /[^\s,\]}]+/y

/** What `inspect` finds in a parsed value, as bits. A zero may have been a tiny number. */
const NOTHING_ODD = 0
const ZERO = 1
const ALTERED = 2
const TOO_DEEP = 4
const LARGE = 8

/**
 * `JSON.parse`, but integers and large amounts stay exact, fields keep their order, and a number that
 * is out of range is refused. The numbers of the top-level fields named in `decimals` become exact
 * decimals. Throws the reason for a reject, whose code is `too-large` if it is nested too deep.
 */
export function parseJson(text: string, maxDepth: number, decimals?: ReadonlySet<string>): unknown {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    // V8 quotes the text, which the reject has anyway.
    const cause = messageOf(error).replace(/, (\.\.\.)?".*is not valid JSON$| in JSON/s, '')
    throw new KeyfoldError('malformed', `it is not valid JSON (${cause})`)
  }
  const found = inspect(value, maxDepth)
  if (found & TOO_DEEP)
    throw new KeyfoldError('too-large', `it is nested more than ${maxDepth} levels deep`)
  const mayDiffer =
    decimals !== undefined ||
    found & ALTERED ||
    (found & ZERO && TINY.test(text)) ||
    (found & LARGE && LARGE_FRACTION.test(text))
  return mayDiffer ? rebuild(text, decimals) : value
}

/** Looking at the value takes a third of the time that it takes to search the text. */
function inspect(value: unknown, levelsLeft: number): number {
  if (typeof value === 'number') {
    if (value === 0) return ZERO
    if (Math.abs(value) < LARGE_NUMBER) return NOTHING_ODD
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? ALTERED : LARGE
  }
  if (typeof value !== 'object' || value === null) return NOTHING_ODD
  if (levelsLeft === 0) return TOO_DEEP
  let found = NOTHING_ODD
  if (isList(value)) {
    for (const item of value) found |= inspect(item, levelsLeft - 1)
    return found
  }
  let isFirst = true
  for (const name in value) {
    // JavaScript moves names such as `2024` to the front.
    if (isFirst && isIntegerLike(name)) found |= ALTERED
    isFirst = false
    const inner = (value as Fields)[name]
    if (typeof inner !== 'string') found |= inspect(inner, levelsLeft - 1)
  }
  return found
}

/** Parses text that is known to be valid. An open object is a list of names and values by turns. */
function rebuild(text: string, decimals: ReadonlySet<string> | undefined): unknown {
  const isRecord = text.trimStart().startsWith('{')
  const open: unknown[][] = [[]]
  for (let position = 0; position < text.length;) {
    const first = text[position]!
    const end = endOfToken(text, position)
    if (first === '{' || first === '[') open.push([])
    else if (first === '}' || first === ']') {
      const items = open.pop()!
      open.at(-1)!.push(first === '}' ? toObject(items) : items)
    } else if (first > ' ' && first !== ',' && first !== ':') {
      const items = open.at(-1)!
      const token = text.slice(position, end)
      const isField = isRecord && open.length === 2 && items.length % 2 === 1
      const isDecimal = isField && decimals?.has(items.at(-1) as string) && /^[-\d]/.test(first)
      items.push(isDecimal === true ? new ExactDecimal(token) : toScalar(token))
    }
    position = end
  }
  return open[0]![0]
}

function endOfToken(text: string, start: number): number {
  if (' \t\r\n,:[]{}'.includes(text[start]!)) return start + 1
  if (text[start] !== '"') {
    WORD.lastIndex = start
    return start + WORD.exec(text)![0].length
  }
  // A regular expression for strings would use the stack for each escape.
  let position = start + 1
  while (text[position] !== '"') position += text[position] === '\\' ? 2 : 1
  return position + 1
}

function toObject(list: readonly unknown[]): unknown {
  const entries: [string, unknown][] = []
  for (let index = 0; index < list.length; index += 2)
    entries.push([list[index] as string, list[index + 1]])
  return recordOf(entries)
}

function toScalar(token: string): unknown {
  if (/^-?\d{16,}$/.test(token)) return narrowBigint(BigInt(token))
  const value: unknown = JSON.parse(token)
  if (value === Infinity || value === -Infinity || (value === 0 && /^[^eE]*[1-9]/.test(token))) {
    throw new KeyfoldError('malformed', `the number ${token} is out of range`)
  }
  const isRounded =
    typeof value === 'number' && Math.abs(value) >= LARGE_NUMBER && !isPrintOf(token, value)
  return isRounded ? new ExactDecimal(token) : value
}
