// Proves, in empty folders, that what a user installs works: the tarballs, and the git URL.
import { deepStrictEqual, match, strictEqual } from 'node:assert'
import { execFileSync, spawnSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { pnpm } from './workspace.mjs'

const TYPESCRIPTS = { oldest: '5.4', newest: '6.0' }
const root = fileURLToPath(new URL('..', import.meta.url))
const scratch = mkdtempSync(join(tmpdir(), 'keyfold-installs-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  })
}

function check(title: string, act: () => void): void {
  act()
  console.log(`ok: ${title}`)
}

/** An empty project with the consumer's files in it, importing from `prefix`. */
function createProject(name: string, prefix: string, packages: readonly string[]): string {
  const folder = join(scratch, name)
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  const source = readFileSync(join(root, 'test/consumer.ts'), 'utf8')
  const consumer =
    prefix === 'keyfold'
      ? source
      : source.replaceAll("'keyfold'", "'@keyfold/core'").replaceAll("'keyfold/", "'@keyfold/")
  for (const extension of ['mts', 'cts'])
    writeFileSync(join(folder, `consumer.${extension}`), consumer)
  run(folder, 'npm', 'install', '--loglevel=error', ...packages)
  return folder
}

function checkCommand(folder: string): void {
  writeFileSync(join(folder, 'in.csv'), `k\n${'a\n'.repeat(50)}`)
  const bin = join(folder, 'node_modules/.bin/keyfold')
  strictEqual(
    run(
      folder,
      bin,
      'run',
      '[{aggregate: {by: k, fields: {n: count}}}]',
      'in.csv',
      '--workers',
      '2',
    ),
    '{"k":"a","n":50}\n',
  )
}

/** Compiles the consumer with each TypeScript and resolution, and runs it as ESM and as CommonJS. */
function checkConsumer(folder: string): void {
  const compilers = Object.entries(TYPESCRIPTS).map(
    ([name, version]) => `${name}@npm:typescript@${version}`,
  )
  run(
    folder,
    'npm',
    'install',
    '--loglevel=error',
    'rxjs@7.5',
    'bullmq@6',
    'ioredis@6',
    '@types/node@20',
    ...compilers,
  )
  for (const name of Object.keys(TYPESCRIPTS)) {
    const tsc = [
      join('node_modules', name, 'bin/tsc'),
      '--strict',
      '--target',
      'es2022',
      '--types',
      'node',
    ]
    // Errors inside other packages' declarations are not ours, so those are filtered, not skipped.
    for (const rest of [
      ['--module', 'nodenext', 'consumer.mts', 'consumer.cts'],
      ['--module', 'esnext', '--moduleResolution', 'bundler', '--noEmit', 'consumer.mts'],
    ]) {
      const { stdout, stderr } = spawnSync(process.execPath, [...tsc, ...rest], {
        cwd: folder,
        encoding: 'utf8',
      })
      const errors = `${stdout}${stderr}`
        .split('\n')
        .filter((line) => /^\S/.test(line) && !/^node_modules\/(?!@?keyfold)/.test(line))
      deepStrictEqual(errors, [], `TypeScript ${name}, ${rest.join(' ')}`)
    }
  }
  for (const file of ['consumer.mjs', 'consumer.cjs'])
    strictEqual(run(folder, process.execPath, file), 'all hosts agree\n')
}

function copiesOf(folder: string, name: string): number {
  return run(folder, 'npm', 'ls', name, '--all', '--parseable').trim().split('\n').length
}

const packed = join(scratch, 'packed')
pnpm(
  '--filter=./packages/*',
  '--filter=@keyfold/cli',
  '--silent',
  'pack',
  '--pack-destination',
  packed,
)
const tarballs = readdirSync(packed).map((name) => join(packed, name))

check('the tarballs, with import and require', () => {
  const folder = createProject('tarballs', '@keyfold', ['rxjs@7.5', ...tarballs])
  checkCommand(folder)
  checkConsumer(folder)
  deepStrictEqual([copiesOf(folder, '@keyfold/core'), copiesOf(folder, 'rxjs')], [1, 1])
})

check('the git URL', () => {
  const folder = createProject('git', 'keyfold', [`git+${pathToFileURL(root).href}`])
  strictEqual(
    ['rxjs', 'bullmq'].some((name) => existsSync(join(folder, 'node_modules', name))),
    false,
  )
  checkCommand(folder)
  const { stderr } = spawnSync(
    join(folder, 'node_modules/.bin/keyfold'),
    ['worker', '--redis', 'unused'],
    { encoding: 'utf8' },
  )
  match(stderr, /npm install bullmq ioredis/)
  checkConsumer(folder)
  run(
    folder,
    'tar',
    '--create',
    '--gzip',
    '--file',
    join(packed, 'keyfold.tgz'),
    '--directory',
    stage(join(folder, 'node_modules/keyfold')),
    'package',
  )
})

/** A folder that holds the installed root package as `package`, which is how a tarball has it. */
function stage(installed: string): string {
  cpSync(installed, join(scratch, 'stage/package'), { recursive: true })
  return join(scratch, 'stage')
}

check('publint and arethetypeswrong', () => {
  for (const name of readdirSync(packed)) {
    const tool = (program: string, ...args: string[]): string =>
      run(root, join(root, 'node_modules/.bin', program), ...args, join(packed, name))
    tool('publint', '--strict')
    if (!name.includes('-cli-')) tool('attw', '--profile', 'node16', '--no-definitely-typed')
  }
})
