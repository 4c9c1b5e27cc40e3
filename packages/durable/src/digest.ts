import { createHash } from 'node:crypto'

/** How many bytes of a file are hashed to recognise it. Stored hashes depend on this value. */
export const HASHED_LENGTH = 1024

/** A short hash, to tell whether bytes are still the same. Stored state holds these. */
export function digest(content: string | Uint8Array): string {
  return createHash('sha1').update(content).digest('hex').slice(0, 16)
}
