import type { Key } from '../key/key-index.js'
import { keyText, plainPart } from '../key/key-text.js'
import { isMissing } from '../kind/kinds.js'

/**
 * Text that is equal exactly when the keys are, and is JSON for the usual ones. It becomes the `key` of
 * changes, which users store, so its spelling is for good.
 */
export function nameOfKey(key: Key): string {
  return `[${key.map(spellPart).join()}]`
}

/** The same for keys with named parts, whose order in a pipeline may change under a saved state. */
export function namingKeys(partNames: readonly string[]): (key: Key) => string {
  const order = partNames.toSorted().map((name) => partNames.indexOf(name))
  return (key) => nameOfKey(order.map((position) => key[position]))
}

function spellPart(given: unknown): string {
  const part = plainPart(given)
  if (isMissing(part)) return 'null'
  if (typeof part === 'string') return JSON.stringify(part)
  if (typeof part === 'number' || typeof part === 'boolean') return String(part)
  return `#${JSON.stringify(keyText(part))}`
}
