// Builds the `keyfold` command so that it starts quickly: as a few minified scripts, with V8's code
// for them. Functions keep their names, so stack traces and profiles can be read.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative, resolve } from 'node:path'
import { build, type BuildOptions, type Plugin } from 'esbuild'
import { LIBRARIES, PARAMETERS } from '../apps/cli/src/start/scripts.js'

/** These are loaded from `node_modules`, by the few jobs that need them. */
const EXTERNAL = [
  '@keyfold/bullmq*',
  'chardet',
  'hyparquet*',
  'iconv-lite',
  'ioredis',
  'numfmt',
  'saxes',
]

const COMMAND = `
  export const runCommand = () => import('./apps/cli/src/keyfold.ts')
  export const runThread = () => import('./packages/jobs/src/thread.ts')`

/** Cached code has lost what Node needs to serve an `import()`, so the loader does that for it. */
const importThroughLoader: Plugin = {
  name: 'import-through-loader',
  setup(builder) {
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/\bimport\((?!'[.@])/g, 'importModule('),
      loader: 'ts',
    }))
  },
}

/**
 * Fills the folder `bin`. `modules` is the folder that has the command as ES modules, in `command.js`,
 * and gets a `keyfold.js` that starts it as `bin/keyfold.cjs` does.
 */
export async function buildCommand(root: string, bin: string, modules: string): Promise<void> {
  const from = (folder: string, file: string): string =>
    JSON.stringify(`./${relative(folder, file).replaceAll('\\', '/')}`)
  rmSync(bin, { recursive: true, force: true })
  mkdirSync(bin, { recursive: true })
  const shared: BuildOptions = {
    absWorkingDir: resolve(root),
    tsconfig: 'tsconfig.json',
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'es2022',
  }
  await build({
    ...shared,
    entryPoints: { keyfold: 'apps/cli/src/start/bin.ts', thread: 'apps/cli/src/start/thread.ts' },
    outdir: resolve(bin),
    outExtension: { '.js': '.cjs' },
    external: ['*/command.js'],
    define: { MODULES: from(bin, join(modules, 'command.js')) },
  })
  const inputs = await Promise.all([
    buildScript(shared, join(bin, 'command'), COMMAND, [...EXTERNAL, ...LIBRARIES]),
    ...LIBRARIES.map((name) =>
      buildScript(shared, join(bin, name), `module.exports = require('${name}')`, []),
    ),
  ])
  writeFileSync(join(bin, 'LICENSES.txt'), licensesOf(root, inputs.flat()))
  writeFileSync(
    join(modules, 'keyfold.js'),
    `#!/usr/bin/env node
import { createRequire } from 'node:module'
createRequire(import.meta.url)(${from(modules, join(bin, 'keyfold.cjs'))})\n`,
    { mode: 0o755 },
  )
  warmUp(resolve(bin, 'keyfold.cjs'))
}

/** Gives the files that have gone into the script. */
async function buildScript(
  shared: BuildOptions,
  name: string,
  contents: string,
  external: string[],
): Promise<string[]> {
  const { outputFiles, metafile } = await build({
    ...shared,
    stdin: { contents, resolveDir: shared.absWorkingDir },
    external,
    plugins: [importThroughLoader],
    define: { 'import.meta.url': 'scriptUrl' },
    banner: { js: `(function (${PARAMETERS.join(', ')}) {'use strict';` },
    footer: { js: '})' },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    write: false,
    metafile: true,
  })
  // esbuild leaves other letters only in regular expressions. ASCII is read without decoding.
  const ascii = outputFiles[0]!.text.replace(
    /[\u0080-\uffff]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  writeFileSync(`${name}.script.cjs`, ascii)
  return Object.keys(metafile.inputs)
}

/** The licenses of the libraries that these files belong to. */
function licensesOf(root: string, inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((file) => /.*node_modules\/[^/]+/.exec(file) ?? []))
  const licenses = [...folders].map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name))!
    return `${folder.split('/').at(-1)}\n\n${readFileSync(join(root, folder, file), 'utf8')}`
  })
  return licenses.sort().join('\n\n')
}

/** Runs a few jobs, so that an install has its code caches even if it is read-only afterwards. */
function warmUp(bin: string): void {
  const cwd = mkdtempSync(join(tmpdir(), 'keyfold-build-'))
  try {
    writeFileSync(join(cwd, 'in.csv'), 'key,value\na,1\nb,2.5\n')
    for (const args of [
      ['aggregate', '--by', 'key', '--field', 'total=sum:value', 'in.csv'],
      ['run', '[{where: "value > 1"}]', 'in.csv', '-o', 'out.ndjson'],
      ['convert', 'out.ndjson', '--to', 'csv'],
      ['--version'],
    ])
      execFileSync(process.execPath, [bin, ...args], {
        cwd,
        stdio: ['ignore', 'ignore', 'inherit'],
      })
  } finally {
    rmSync(cwd, { recursive: true })
  }
}
