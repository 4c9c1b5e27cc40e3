import { strictEqual } from 'node:assert'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import writeExcelFile from 'write-excel-file/node'
import { run } from './commands.js'
import type { Tools } from './tools.js'

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url))

/** An empty project with the consumer's files in it, which import `keyfold` or `@keyfold/*`. */
export async function createProject(folder: string, isScoped: boolean): Promise<string> {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  const source = readFileSync(pathOf('../../test/consumer.ts'), 'utf8')
  const scoped = source
    .replaceAll(/'keyfold(\/adapter)?'/g, "'@keyfold/core$1'")
    .replaceAll("'keyfold/", "'@keyfold/")
  for (const extension of ['mts', 'cts'])
    writeFileSync(join(folder, `consumer.${extension}`), isScoped ? scoped : source)
  writeFileSync(join(folder, 'in.csv'), `k\n${'a\n'.repeat(50)}`)
  await writeExcelFile([[{ value: 'k' }], [{ value: 'a' }]]).toFile(join(folder, 'in.xlsx'))
  return folder
}

/** Runs the installed command, with threads, on each Node. */
export async function checkCommand(cwd: string, { nodes }: Tools): Promise<void> {
  const job = ['aggregate', '--by', 'k', '--field', 'n=count', '--where', 'k == "a"']
  for (const node of nodes) {
    const args = ['node_modules/.bin/keyfold', ...job, 'in.csv', '--workers', '2']
    strictEqual(await run({ cwd }, node, ...args), '{"k":"a","n":50}\n')
    // These load libraries that are not part of the command's script.
    await run({ cwd }, node, args[0]!, 'run', '[limit: 1]', 'in.xlsx', '-o', 'out.parquet')
    strictEqual(await run({ cwd }, node, args[0]!, 'convert', 'out.parquet'), '{"k":"a"}\n')
  }
}

/** Compiles the consumer with each TypeScript, and runs it as ESM and as CommonJS on each Node. */
export async function checkConsumer(
  cwd: string,
  tools: Tools,
  redis: string | undefined,
): Promise<void> {
  for (const typescript of tools.typescripts)
    await run({ cwd }, process.execPath, pathOf('compile.mjs'), typescript)
  for (const node of tools.nodes) {
    for (const file of ['consumer.mjs', 'consumer.cjs'])
      strictEqual(await run({ cwd, env: { REDIS_URL: redis } }, node, file), 'all entries work\n')
  }
}

export async function copiesOf(cwd: string, name: string): Promise<number> {
  return (await run({ cwd }, 'npm', 'ls', name, '--all', '--parseable')).trim().split('\n').length
}
