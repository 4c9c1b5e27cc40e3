import { KeyfoldError } from '@keyfold/core'
import { parseJson as parseExactly } from '@keyfold/core/internal'
import { optionText } from '../option-text.js'

/** One record from its JSON text. Throws the reason for a reject. */
export function parseJson(text: string, maxDepth: number): unknown {
  try {
    return parseExactly(text, maxDepth)
  } catch (error) {
    if ((error as KeyfoldError).code !== 'too-large') throw error
    throw new KeyfoldError('too-large', tooDeep(maxDepth))
  }
}

export function tooDeep(maxDepth: number): string {
  return `it is nested more than ${maxDepth} levels deep (see ${optionText('maxDepth')})`
}
