import { describe } from '../error/describe.js'
import { KeyfoldError, locate } from '../error/keyfold-error.js'
import { isMissing } from '../kind/kinds.js'
import { toText } from '../convert/text.js'
import { isSameKey, plainPart } from './key-text.js'

/** A key as the name of a field. `path` is where it was read, for the message if it cannot be one. */
export function keyName(key: unknown, path?: string): string {
  try {
    return isMissing(key) ? 'null' : toText(plainPart(key))
  } catch (thrown) {
    throw locate(thrown, { path })
  }
}

/** Rejects a key whose name is taken by a different key, as `3` and `'3'` would be merged. */
export function checkSameName(owner: unknown, key: unknown, path?: string, advice = ''): void {
  if (isSameKey(owner, key)) return
  const reason = `${describe(key)} and ${describe(owner)} are different keys, but would share one field name`
  throw new KeyfoldError('conflict', reason + advice, { path })
}
