// Proves, in empty folders, that what a user installs works: the tarballs, and the git URL.
// An argument, such as `tarballs`, picks the checks whose titles contain it.
import { deepStrictEqual, match } from 'node:assert'
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import manifest from '../package.json' with { type: 'json' }
import { optionalProgram } from '../test/optional.js'
import { startRedis } from '../test/redis.js'
import { attempt, npmInstall, run, runChecks, type Check } from './installs/commands.js'
import { checkCommand, checkConsumer, copiesOf, createProject } from './installs/project.js'
import { installTools } from './installs/tools.js'

/** The two ends of the ranges of the peer dependencies. */
const OLDEST_PEERS = ['rxjs@7.5', 'bullmq@5.0.0', 'ioredis@5.3.2']
const NEWEST_PEERS = ['rxjs@7', 'bullmq@6', 'ioredis@6']
const NODE_TYPES = '@types/node@20'

const root = fileURLToPath(new URL('..', import.meta.url))
const scratch = mkdtempSync(join(tmpdir(), 'keyfold-installs-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

const packed = join(scratch, 'packed')
const pack = [
  '--filter=./packages/*',
  '--filter=@keyfold/cli',
  'pack',
  '--pack-destination',
  packed,
]
const [tools] = await Promise.all([
  installTools(join(scratch, 'tools')),
  run({ cwd: root }, 'npx', '--yes', manifest.packageManager, ...pack),
])
const tarballs = readdirSync(packed).map((name) => join(packed, name))

const redisServer = optionalProgram('the installed cluster', 'redis-server')
const redis = redisServer === undefined ? undefined : await startRedis(redisServer, scratch)

async function checkGitInstall(): Promise<void> {
  const cwd = await createProject(join(scratch, 'git'), false)
  const line = ['install', '--allow-git=root', `git+${pathToFileURL(root).href}`]
  await run(
    { cwd, env: tools.newestEnv },
    ...tools.newestNpm,
    ...line,
    '--no-audit',
    '--prefer-offline',
  )
  const peers = ['rxjs', 'bullmq', 'ioredis']
  deepStrictEqual(
    peers.filter((name) => existsSync(join(cwd, 'node_modules', name))),
    [],
  )
  await checkCommand(cwd, tools)
  const { stderr } = await attempt(
    { cwd },
    'node_modules/.bin/keyfold',
    'worker',
    '--redis',
    'unused',
  )
  match(stderr, /npm install bullmq ioredis/)

  // A tarball has its files in a folder named `package`.
  await run({ cwd }, 'cp', '-R', 'node_modules/keyfold', 'package')
  await run({ cwd }, 'tar', '-czf', 'keyfold.tgz', 'package')
  await lint(join(cwd, 'keyfold.tgz'))

  await npmInstall({ cwd }, '--ignore-scripts', NODE_TYPES, ...NEWEST_PEERS)
  await checkConsumer(cwd, tools, redis?.url)
}

async function checkTarballs(): Promise<void> {
  const cwd = await createProject(join(scratch, 'tarballs'), true)
  // The application has its peers first, which is where a range that is too narrow shows.
  await npmInstall({ cwd }, '--save-exact', NODE_TYPES, ...OLDEST_PEERS)
  await npmInstall({ cwd }, ...tarballs)
  await checkCommand(cwd, tools)
  await checkConsumer(cwd, tools, redis?.url)
  for (const name of ['@keyfold/core', 'rxjs', 'bullmq'])
    deepStrictEqual([name, await copiesOf(cwd, name)], [name, 1])
}

async function lint(tarball: string): Promise<void> {
  await run({ cwd: root }, 'node_modules/.bin/publint', '--strict', tarball)
  // attw is slow. The other packages are built as core is, and the consumer compiles against them all.
  if (!/^keyfold(\.tgz|-core-)/.test(basename(tarball))) return
  await run(
    { cwd: root },
    'node_modules/.bin/attw',
    '--profile',
    'node16',
    '--no-definitely-typed',
    tarball,
  )
}

const checks: Check[] = [
  ['the git URL, with the newest npm and peers', checkGitInstall],
  ['the tarballs, with the oldest peers', checkTarballs],
  ...tarballs.map((tarball): Check => [
    `the manifest of ${basename(tarball)}`,
    () => lint(tarball),
  ]),
]
const wanted = process.argv[2] ?? ''
await runChecks(
  checks.filter(([title]) => title.includes(wanted)),
  2,
)
redis?.server.kill()
