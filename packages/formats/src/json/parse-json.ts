import { KeyfoldError } from '@keyfold/core'
import { option, parseJson as parseExactly, words, type Wording } from '@keyfold/core/internal'

/** One record from its JSON text. Throws the reason for a reject. */
export function parseJson(text: string, maxDepth: number): unknown {
  try {
    return parseExactly(text, maxDepth)
  } catch (error) {
    if ((error as KeyfoldError).code !== 'too-large') throw error
    throw new KeyfoldError('too-large', tooDeep(maxDepth))
  }
}

export function tooDeep(maxDepth: number): Wording {
  return words`it is nested more than ${maxDepth} levels deep (see ${option('maxDepth')})`
}
