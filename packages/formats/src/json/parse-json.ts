import { KeyfoldError } from '@keyfold/core'
import { option, parseJson as parseExactly, words, type Wording } from '@keyfold/core/internal'
import { applyingTypes } from '../declared-types.js'
import type { ParserSettings } from '../parser.js'
import type { TableSettings } from '../table-options.js'

/** The fields that are declared to be decimals. JSON says for itself what is text and what is a number. */
export function declaredDecimals({
  types = [],
}: Pick<ParserSettings, 'types'>): TableSettings['types'] {
  return types.filter(([, type]) => type === 'decimal')
}

/** Gives a function that makes one record of its JSON text, or throws the reason for a reject. */
export function recordParser(settings: ParserSettings): (text: string) => unknown {
  const { maxDepth, warn } = settings
  const types = declaredDecimals(settings)
  if (types.length === 0) return (text) => parseJson(text, maxDepth)
  const names = new Set(types.map(([name]) => name))
  const applyTypes = applyingTypes(types, '.', warn)
  return (text) => applyTypes(parseJson(text, maxDepth, names))
}

export function parseJson(text: string, maxDepth: number, decimals?: ReadonlySet<string>): unknown {
  try {
    return parseExactly(text, maxDepth, decimals)
  } catch (error) {
    // A decimal with too many digits is `too-large` as well.
    if ((error as KeyfoldError).code !== 'too-large') throw error
    if (decimals !== undefined && parseJson(text, maxDepth) !== undefined) throw error
    throw new KeyfoldError('too-large', tooDeep(maxDepth))
  }
}

export function tooDeep(maxDepth: number): Wording {
  return words`it is nested more than ${maxDepth} levels deep (see ${option('maxDepth')})`
}
