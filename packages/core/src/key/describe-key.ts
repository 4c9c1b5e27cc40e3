import { describe } from '../error/describe.js'
import type { Key } from './key-index.js'

/** A key as a message shows it. */
export function describeKey(key: Key): string {
  const parts = key.map((part) =>
    part instanceof Date ? `the date ${part.toJSON()}` : describe(part),
  )
  return key.length === 1 ? parts[0]! : `[${parts.join(', ')}]`
}
