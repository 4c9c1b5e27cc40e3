import { mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll } from 'vitest'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** A file of the vega-datasets package. */
export function dataset(name: string): string {
  return join(root, 'node_modules/vega-datasets/data', name)
}

/** A folder for one test file, removed after it. `file` gives a path in it, and writes it if asked. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'keyfold-test-')))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  function file(name: string, content?: string | Uint8Array): string {
    if (content !== undefined) writeFileSync(join(folder, name), content)
    return join(folder, name)
  }
  return { folder, file }
}

/** The source files of a package, without its tests. */
export function sourcesOf(folder: string) {
  const names = readdirSync(join(root, folder, 'src'), { recursive: true, encoding: 'utf8' })
  return names
    .filter((name) => /(?<!\.test|\.test-d)\.ts$/.test(name))
    .map((name) => join(root, folder, 'src', name))
}
