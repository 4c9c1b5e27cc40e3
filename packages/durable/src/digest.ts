import { createHash } from 'node:crypto'

/** A short hash, to tell whether bytes are still the same. Stored state holds these. */
export function digest(content: string | Uint8Array): string {
  return createHash('sha1').update(content).digest('hex').slice(0, 16)
}
