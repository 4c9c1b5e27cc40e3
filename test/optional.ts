import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/**
 * The path of a program that some tests need. Without it they are skipped, and say so; `.ci/run`
 * installs the programs, and sets REQUIRE_ALL_TESTS so that a missing one is a failure.
 */
export function optionalProgram(purpose: string, ...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter)
  const found = names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync)
  if (found !== undefined) return found
  if (process.env.REQUIRE_ALL_TESTS) throw new Error(`${names[0]} is required for ${purpose}`)
  process.stderr.write(`Skipped ${purpose}: ${names[0]} is not on the PATH.\n`)
  return undefined
}
