// Installs and builds the workspace, using nothing but Node and npm. It says nothing on stdout, and
// returns at once if no source has changed.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))

/** @type {{ packageManager: string }} */
// eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- the comment above types it
const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/**
 * @param {string[]} args
 * @returns {void}
 */
export function pnpm(...args) {
  const { status } = spawnSync('npx', ['--yes', packageManager, ...args], {
    cwd: root,
    stdio: ['ignore', process.stderr, process.stderr],
    shell: process.platform === 'win32',
    // CI stops pnpm from asking questions. `npm start --silent` must not hide why a set-up failed.
    env: { ...process.env, CI: 'true', TURBO_TELEMETRY_DISABLED: '1', npm_config_loglevel: 'warn' },
  })
  if (status !== 0) process.exit(status ?? 1)
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function describeFiles(path) {
  const stats = statSync(join(root, path))
  if (!stats.isDirectory()) return [`${path} ${stats.size} ${stats.mtimeMs}`]
  return readdirSync(join(root, path))
    .filter((name) => !/^(\..*|node_modules|dist|bench)$|\.test(-d)?\.ts$/.test(name))
    .flatMap((name) => describeFiles(join(path, name)))
}

/**
 * Runs `act` unless it has been run since these files last changed.
 * @param {string[]} stamps Files that record it.
 * @param {string[]} inputs
 * @param {() => void} act
 * @returns {void}
 */
function unlessDone(stamps, inputs, act) {
  const files = stamps.map((stamp) => join(root, stamp))
  const state = createHash('sha256').update(inputs.flatMap(describeFiles).join('\n')).digest('hex')
  if (files.every((file) => existsSync(file) && readFileSync(file, 'utf8') === state)) return
  act()
  for (const file of files) writeFileSync(file, state)
}

const SOURCES = [
  'packages',
  'apps',
  'scripts',
  'package.json',
  'pnpm-lock.yaml',
  'tsconfig.json',
  'tsconfig.base.json',
  'tsup.config.ts',
]

/**
 * @param {{ withBench: boolean }} options The benchmarks' peers are large, and few runs need them.
 * @returns {void}
 */
export function install({ withBench }) {
  const stamps = [
    'node_modules/.installed',
    ...(withBench ? ['node_modules/.installed-bench'] : []),
  ]
  // Without --ignore-scripts, the root's `prepare`, which is there for git installs, would build too.
  unlessDone(stamps, ['pnpm-lock.yaml'], () => {
    pnpm(
      'install',
      '--frozen-lockfile',
      '--ignore-scripts',
      ...(withBench ? [] : ['--filter=!@keyfold/bench']),
    )
  })
}

/**
 * @param {{ withPackages: boolean }} options The root bundle is always built; it is all that `npm start` needs.
 * @returns {void}
 */
export function build({ withPackages }) {
  const tasks = withPackages ? ['bundle', 'build'] : ['bundle']
  unlessDone(
    tasks.map((task) => `dist/.${task}`),
    SOURCES,
    () => {
      pnpm('exec', 'turbo', 'run', ...tasks, '--concurrency=3', '--output-logs=errors-only')
    },
  )
}
