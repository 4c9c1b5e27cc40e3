import { KeyfoldError } from '@keyfold/core'
import { messageOf, narrowBigint, recordOf } from '@keyfold/core/internal'

/**
 * Text on which `JSON.parse` may alter something: a long integer, a name that JavaScript would move
 * to the front, or an exponent that may overflow. It also matches some harmless text in strings.
 */
const DELICATE = /(?:^|[\s:,[-])\d{16}|"\d{1,10}"\s*:|\d[eE][+-]?\d{3,}\s*(?:[,\]}]|$)/

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]]|[^\s"{}[\],:]+/g

/** `JSON.parse`, but integers stay exact and fields keep their order. Throws the reason for a reject. */
export function parseJson(text: string, maxDepth: number): unknown {
  if (text.length > 2 * maxDepth) checkNesting(text, maxDepth)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    // V8 quotes the text, which the reject has anyway.
    const cause = messageOf(error).replace(/, (\.\.\.)?".*is not valid JSON$| in JSON/s, '')
    throw new KeyfoldError('malformed', `it is not valid JSON (${cause})`)
  }
  return DELICATE.test(text) ? rebuild(text) : value
}

function checkNesting(text: string, maxDepth: number): void {
  let depth = 0
  let isInString = false
  for (let position = 0; position < text.length; position++) {
    const code = text.charCodeAt(position)
    if (code === 34) isInString = !isInString
    else if (isInString) position += code === 92 ? 1 : 0
    else if (code === 93 || code === 125) depth--
    else if ((code === 91 || code === 123) && ++depth > maxDepth) throw tooDeep(maxDepth)
  }
}

export function tooDeep(maxDepth: number): KeyfoldError {
  return new KeyfoldError(
    'too-large',
    `it is nested more than ${maxDepth} levels deep (see --max-depth)`,
  )
}

/** Parses text that is known to be valid. An open object is a list of names and values by turns. */
function rebuild(text: string): unknown {
  const open: unknown[][] = [[]]
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '{' || token === '[') open.push([])
    else {
      const value =
        token === ']' ? open.pop() : token === '}' ? toObject(open.pop()!) : toScalar(token)
      open.at(-1)!.push(value)
    }
  }
  return open[0]![0]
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
  return value
}
