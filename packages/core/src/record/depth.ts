import { KeyfoldError } from '../error/keyfold-error.js'

/** How many levels any walk descends. It is what turns a cycle into an error. */
export const MAX_DEPTH = 1000

/** Call on entering a container that has `depth` containers around it. */
export function checkDepth(depth: number): void {
  if (depth >= MAX_DEPTH) {
    throw new KeyfoldError('too-large', 'the value is cyclic, or more than 1,000 levels deep')
  }
}
