import { readFileSync } from 'node:fs'

export interface Case {
  name: string
  pipeline: unknown[]
  input: unknown[]
  /** As JSON. */
  output: unknown[]
  /** How many records go to `onReject`. */
  rejected?: number
}

// Parsed, not imported: a bundler would turn a "__proto__" field into a prototype.
export const cases = ['grouping', 'live', 'relating', 'reshaping', 'windows'].flatMap(
  (name) => JSON.parse(readFileSync(new URL(`${name}.json`, import.meta.url), 'utf8')) as Case[],
)
