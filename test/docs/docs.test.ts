import { spawn } from 'node:child_process'
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
} from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import * as core from '@keyfold/core'
import { transformSync } from 'esbuild'
import ts from 'typescript'
import { afterAll, describe, expect, test } from 'vitest'
import { bin, ending } from '../command.js'
import { dataset, root, scratchFolder } from '../files.js'
import { optionalProgram } from '../optional.js'
import { startRedis } from '../redis.js'
import { blocksOf, pages, type Block } from './blocks.js'

// The examples run in a folder that is laid out like a user's project, against the built packages.
const { folder, file } = scratchFolder()
for (const name of ['node_modules/@keyfold', 'bin']) mkdirSync(file(name), { recursive: true })
symlinkSync(root, file('node_modules/keyfold'))
for (const name of readdirSync(join(root, 'packages')))
  symlinkSync(join(root, 'packages', name), file(`node_modules/@keyfold/${name}`))
for (const name of ['rxjs', 'zod', 'decimal.js', '@types'])
  symlinkSync(join(root, 'node_modules', name), file(`node_modules/${name}`))
for (const name of ['birdstrikes.csv', 'earthquakes.json', 'movies.json', 'zipcodes.csv'])
  copyFileSync(dataset(name), file(name))
chmodSync(file('bin/keyfold', `#!/bin/sh\nexec "${process.execPath}" "${bin}" "$@"\n`), 0o755)
file('package.json', '{ "type": "module" }')

const blocks = pages.flatMap(blocksOf)
for (const { title, code } of blocks) if (title !== undefined) file(title, code)
const programs = blocks.filter(({ language }) => language === 'ts')
const nameOf = ({ page, line }: Block) => `${page.replace(/\W/g, '-')}-${line}`

// It starts after the pages are read: if that fails, no hook runs to end it.
const redisServer = optionalProgram("the docs' cluster examples", 'redis-server')
const redis = redisServer === undefined ? undefined : await startRedis(redisServer, folder)
afterAll(() => void redis?.server.kill())

/** An example with no imports uses names from `keyfold`. */
function sourceOf({ code }: Block) {
  const used = Object.keys(core).filter((name) =>
    new RegExp(`(?<![.\\w])${name}[(<.]|(instanceof|new) ${name}\\b`).test(code),
  )
  return /^import /m.test(code) ? code : `import { ${used.join(', ')} } from 'keyfold'; ${code}`
}

async function outputOf(command: string, args: string[]) {
  const env = {
    ...process.env,
    PATH: file('bin') + delimiter + process.env.PATH,
    REDIS_URL: redis?.url,
    NO_COLOR: '1',
    FORCE_COLOR: undefined,
  }
  const child = spawn(command, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] })
  const { stdout, stderr } = await ending(child)
  return stdout + stderr
}

/** Where a printed value breaks its lines is not part of the example. */
const unwrapped = (text: string) => text.replace(/\s+/g, ' ').trim()

describe.concurrent('examples print what the page says', () => {
  test.for(programs)('$page:$line', async (block, { expect, skip }) => {
    skip(redis === undefined && block.code.includes('REDIS_URL'))
    const { code } = transformSync(sourceOf(block), { loader: 'ts' })
    const program = file(
      `${nameOf(block)}.mjs`,
      `(await import('node:util')).inspect.defaultOptions.depth = null\n${code}`,
    )
    expect(unwrapped(await outputOf(process.execPath, [program]))).toBe(
      unwrapped(block.output ?? 'an output block'),
    )
  })

  test.for(blocks.filter(({ language }) => language === 'console'))(
    '$page:$line',
    async ({ code }, { expect }) => {
      for (const [, command, output] of code.matchAll(
        /^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm,
      )) {
        expect(await outputOf('sh', ['-c', `exec 2>&1; ${command}`])).toBe(output)
      }
    },
  )
})

test('examples type-check', () => {
  const files = programs.map((block) => file(`${nameOf(block)}.ts`, sourceOf(block)))
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      strict: true,
      module: 'nodenext',
      target: 'es2023',
      skipLibCheck: true,
      types: ['node'],
      typeRoots: ['node_modules/@types'],
    },
    folder,
  )
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram(files, options))
  expect(
    ts.formatDiagnostics(diagnostics, {
      ...ts.createCompilerHost(options),
      getCurrentDirectory: () => folder,
    }),
  ).toBe('')
})

test('the reference has every step and aggregator', () => {
  const reference = readFileSync(join(root, 'docs/steps.md'), 'utf8')
  const schema = JSON.parse(readFileSync(join(root, 'packages/core/pipeline.schema.json'), 'utf8'))
  for (const name of [...Object.keys(schema.items.anyOf[1].properties), 'mapEach'])
    expect(reference).toContain(`\n### ${name}\n`)
  const aggregators = readFileSync(join(root, 'docs/aggregators.md'), 'utf8')
  for (const name of Object.keys(core.agg)) expect(aggregators).toContain(`\`${name}(`)
})

test.each(pages)('the links of %s lead somewhere', (page) => {
  for (const [, target, anchor] of readFileSync(join(root, page), 'utf8').matchAll(
    /\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g,
  )) {
    const path = target === '' ? join(root, page) : join(root, dirname(page), target!)
    expect(existsSync(path), path).toBe(true)
    if (anchor === undefined) continue
    const headings = readFileSync(path, 'utf8').match(/^#+ .*/gm)!
    expect(
      headings.map((line) =>
        line
          .toLowerCase()
          .replace(/^#+ |[^\w -]/g, '')
          .replaceAll(' ', '-'),
      ),
    ).toContain(anchor)
  }
})
