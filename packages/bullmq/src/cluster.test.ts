import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import {
  agg,
  aggregate,
  chain,
  defineAggregator,
  fromSpec,
  mapEach,
  run,
  type KeyfoldError,
} from '@keyfold/core'
import { Redis } from 'ioredis'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { ending, keyfold, parseLines, start, until } from '../../../test/command.js'
import { scratchFolder } from '../../../test/files.js'
import { optionalProgram } from '../../../test/optional.js'
import { freePort, PASSWORD, says, startRedis } from '../../../test/redis.js'
import { collect, outcome, range } from '../../../test/support.js'
import { runOnCluster, startWorker, type ClusterWorker } from './index.js'

const redisServer = optionalProgram('the cluster tests', 'redis-server')
const { folder, file } = scratchFolder()
const outside = scratchFolder()

const children: ChildProcess[] = []
afterAll(() => children.forEach((child) => child.kill('SIGKILL')))

async function startOwnRedis() {
  const redis = await startRedis(redisServer!, folder)
  children.push(redis.server)
  return redis
}

const records = range(3000).map((n) => ({
  k: n % 3 ? `k${(n * 7) % 101}` : n % 50,
  c: `c${n % 5}`,
  v: n === 2500 ? 'oops' : n / 7,
}))
const input = file('input.ndjson', records.map((record) => `${JSON.stringify(record)}\n`).join(''))
const sharedDir = file('shared')
mkdirSync(sharedDir)

test('no Redis is a clear error, without the password', async () => {
  const port = await freePort()
  for (const args of [['worker'], ['convert', input, '--shared-dir', sharedDir]]) {
    const { code, stderr } = await keyfold([
      ...args,
      '--redis',
      `redis://:${PASSWORD}@127.0.0.1:${port}`,
    ])
    expect([code, stderr]).toEqual([
      1,
      `error: cannot reach Redis at 127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}\n`,
    ])
  }
})

test('a step with a function is refused by name before any connection', async () => {
  const rows = runOnCluster([input], mapEach(String), { redis: 'unused', sharedDir })
  await expect(rows.next()).rejects.toThrow('mapEach: it cannot run on workers')
})

test.each([
  [{ unique: { identity: true } }],
  [{ unique: { identity: true, expireAfter: '1m' } }],
  [{ orderBy: 'k' }, { unique: { identity: true } }],
])('%j is refused before any connection, since copies have no identity', async (...spec) => {
  const rows = runOnCluster([input], fromSpec(spec), { redis: 'unused', sharedDir })
  await expect(rows.next()).rejects.toThrow('unique: it cannot compare by identity')
})

describe.runIf(redisServer)('on Redis', () => {
  const twice = defineAggregator('twice', {
    create: () => 0,
    add: (n) => n + 2,
    merge: (a, b) => a + b,
    result: (n) => n,
  })
  let redis: string
  let worker: ClusterWorker
  beforeAll(async () => {
    redis = (await startOwnRedis()).url
    worker = await startWorker({
      redis,
      allow: [folder],
      memory: '64kb',
      definitions: { aggregators: { twice } },
    })
  })
  afterAll(() => worker.close())
  const options = () => ({ redis, sharedDir, splitSize: '20kb', partitions: 3 })

  test.each([
    [
      {
        aggregate: {
          by: 'k',
          fields: { s: { sum: 'v' }, sd: { stddev: 'v' }, all: { list: 'c' } },
        },
      },
      { orderBy: 's' },
    ],
    [{ pivot: { by: 'k', column: 'c', value: 'v' } }],
    [{ unique: { by: 'k' } }],
    [{ where: { c: 'c1' } }, { orderBy: { desc: 'k' } }, { limit: 500 }],
    [{ cast: { v: 'number' } }, { nest: { by: 'c', leaf: 'count' } }],
    [{ select: ['k'] }],
  ])('%j gives the rows and rejects of a local run', async (...spec) => {
    const rejects: KeyfoldError[] = []
    const rows = await collect(
      runOnCluster([input], fromSpec(spec), {
        ...options(),
        onReject: (error) => rejects.push(error),
      }),
    )
    const local = outcome(records, fromSpec(spec))
    const summary = (errors: KeyfoldError[]) =>
      errors
        .map(({ recordNumber, record }) => ({ recordNumber, record }))
        .sort((a, b) => a.recordNumber! - b.recordNumber!)
    expect(rows).toEqual(local.rows)
    expect(summary(rejects)).toEqual(summary(local.rejects))
    expect(readdirSync(sharedDir)).toEqual([])
  })

  test('workers know definitions by name, and functions run after the merge', async () => {
    const step = chain(
      aggregate({ by: 'c', fields: { n: twice() } }),
      mapEach(({ n }) => n),
    )
    expect(await collect(runOnCluster([input], step, options()))).toEqual(run(records, step))
  })

  test('a bad record fails the job with its line', async () => {
    const rows = runOnCluster([input], aggregate({ fields: { s: agg.sum('v') } }), options())
    await expect(collect(rows)).rejects.toMatchObject({
      file: input,
      line: 2501,
      recordNumber: 2501,
    })
  })

  test('a worker keeps to its folders, links or not, and no job is left in Redis', async () => {
    symlinkSync(outside.file('secret.ndjson', '{}\n'), file('link.ndjson'))
    await expect(collect(runOnCluster([file('link.ndjson')], chain(), options()))).rejects.toThrow(
      'a map task failed: ',
    )
    await expect(
      collect(runOnCluster([input], chain(), { ...options(), sharedDir: outside.folder })),
    ).rejects.toThrow('--allow')
    const client = new Redis(redis)
    expect(await client.keys('bull:keyfold:*-*-*-*')).toEqual([])
    client.disconnect()
  })

  test('no worker, a wrong password and a lost Redis are clear errors', async () => {
    const attempt = (more: object) =>
      collect(runOnCluster([input], chain(), { ...options(), queue: 'unstaffed', ...more }))
    await expect(attempt({ workerTimeout: 300 })).rejects.toThrow('no worker has been connected')
    await expect(attempt({ redis: redis.replace(PASSWORD, 'wrong') })).rejects.toThrow(
      /cannot reach Redis .*WRONGPASS/,
    )
    const doomed = await startOwnRedis()
    await expect(
      attempt({ redis: doomed.url, onProgress: () => doomed.server.kill('SIGKILL') }),
    ).rejects.toThrow('lost Redis')
  })

  test('with one of two worker processes killed mid-task, the result equals the local run', async () => {
    const big = file(
      'big.csv',
      `k,v\n${range(600_000)
        .map((n) => `key${n % 5003},${n / 8}\n`)
        .join('')}too,many,cells\n`,
    )
    const workers = range(2).map(() =>
      start(['worker', '--redis', redis, '--queue', 'killed'], { cwd: folder }),
    )
    children.push(...workers)
    await Promise.all(workers.map(({ stderr }) => says(stderr, /worker ready/)))
    const job = ['aggregate', '--by', 'k', '--field', 'n=count', '--field', 's=sum:v', big]
    const submitter = start([
      ...job,
      '--rejects',
      file('rejects.ndjson'),
      '--redis',
      redis,
      '--queue',
      'killed',
      '--shared-dir',
      sharedDir,
      '--split-size',
      '2mb',
    ])

    const client = new Redis(redis)
    await until(async () => (await client.llen('bull:killed:active')) === 2)
    workers[0]!.kill('SIGKILL')
    const [remote, local] = await Promise.all([
      ending(submitter),
      keyfold([...job, '--rejects', file('local.ndjson')]),
    ])
    const events = await client.xrange('bull:killed:events', '-', '+')
    client.disconnect()

    expect(events.filter(([, fields]) => fields.includes('stalled'))).toHaveLength(1)
    expect(remote).toMatchObject({
      code: 0,
      stdout: local.stdout,
      stderr: expect.not.stringContaining(PASSWORD),
    })
    expect(parseLines(remote.stdout)).toHaveLength(5003)
    expect(readFileSync(file('rejects.ndjson'), 'utf8')).toBe(
      readFileSync(file('local.ndjson'), 'utf8'),
    )
    workers[1]!.kill('SIGTERM')
    expect(await once(workers[1]!, 'exit')).toEqual([0, null])
  })
})
