// The cluster on the kinds of Redis that applications have.
import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import { connect, createServer, type AddressInfo } from 'node:net'
import { agg, aggregate, defineAggregator, orderBy, run } from '@keyfold/core'
import { Redis } from 'ioredis'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { bin, ending, parseLines, until } from '../../../test/command.js'
import { scratchFolder } from '../../../test/files.js'
import { optionalProgram } from '../../../test/optional.js'
import { freePort, PASSWORD, says, startRedis } from '../../../test/redis.js'
import { collect, range } from '../../../test/support.js'
import { runOnCluster, startWorker, type WorkerOptions } from './index.js'

const redisServer = optionalProgram('the tests of kinds of Redis', 'redis-server')
const { folder, file } = scratchFolder()
const records = range(600).map((n) => ({ k: `key ${n % 7}`, v: n }))
const input = file('input.ndjson', records.map((record) => `${JSON.stringify(record)}\n`).join(''))
const sharedDir = file('shared')
const totals = aggregate({ by: 'k', fields: { total: agg.sum('v') } })
const expected = run(records, totals)

const children: ChildProcess[] = []
afterAll(() => children.forEach((child) => child.kill('SIGKILL')))

async function startServer(...flags: string[]) {
  const home = file(`server-${await freePort()}`)
  mkdirSync(home)
  const { server, url, port } = await startRedis(redisServer!, home, flags)
  const admin = new Redis(url).on('error', () => {})
  children.push(server)
  server.on('exit', () => admin.disconnect())
  return { url, port, admin }
}

async function staff(redis: string, more: Partial<WorkerOptions> = {}) {
  const worker = await startWorker({ redis, allow: [folder], ...more })
  onTestFinished(() => worker.close())
}

function submit(redis: string, more: object = {}, step: typeof totals = totals) {
  return collect(runOnCluster([input], step, { redis, sharedDir, ...more }))
}

test('a queue name with a colon is refused before any connection', async () => {
  const refusal = '"queue" must be a name without ":"'
  await expect(submit('unused', { queue: 'etl:nightly' })).rejects.toThrow(refusal)
  await expect(startWorker({ redis: 'unused', queue: 'etl:nightly' })).rejects.toThrow(refusal)
})

describe.runIf(redisServer)('on Redis', () => {
  let redis: Awaited<ReturnType<typeof startServer>>
  beforeAll(async () => void (redis = await startServer()))

  test('a busy map task keeps renewing its lock', async () => {
    const slow = defineAggregator('slow', {
      create: () => 0,
      add(n) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2)
        return n + 1
      },
      merge: (a, b) => a + b,
      result: (n) => n,
    })
    await staff(redis.url, { queue: 'busy', definitions: { aggregators: { slow } } })
    // The whole task is one batch of records. Timers that run in it can also renew its lock.
    let ticks = 0
    const timer = setInterval(async () => {
      const active = await redis.admin.lindex('bull:busy:active', 0)
      if (await redis.admin.exists(`bull:busy:${active}:lock`)) ticks++
    }, 50)
    onTestFinished(() => clearInterval(timer))
    const step = aggregate({ fields: { n: slow() } })
    expect(await submit(redis.url, { queue: 'busy' }, step as never)).toEqual([{ n: 600 }])
    expect(ticks).toBeGreaterThan(5)
  })

  test('a user who may run neither CLIENT nor INFO can work and submit', async () => {
    const rules = ['on', '>secret', '~bull:managed:*', '+@all', '-@dangerous', '-client']
    await redis.admin.call('ACL', 'SETUSER', 'app', ...rules)
    const url = `redis://app:secret@127.0.0.1:${redis.port}`
    await staff(url, { queue: 'managed' })
    expect(await submit(url, { queue: 'managed' })).toEqual(expected)
    await expect(submit(url)).rejects.toThrow(/cannot use the queue "keyfold" in Redis .*NOPERM/)
  })

  test('a worker on another database, or one that has left, is not present', async () => {
    await staff(`${redis.url}/1`, { queue: 'elsewhere' })
    await (await startWorker({ redis: redis.url, queue: 'elsewhere' })).close()
    await expect(submit(redis.url, { queue: 'elsewhere', workerTimeout: 200 })).rejects.toThrow(
      'no worker has been connected',
    )
  })

  test('a database that the server lacks is refused', async () => {
    await expect(submit(`${redis.url}/99`)).rejects.toThrow('DB index is out of range')
  })

  test.each(['rediss', 'REDISS', ' Rediss'])('%s:// speaks TLS', async (scheme) => {
    const listener = createServer().listen(0, '127.0.0.1')
    await once(listener, 'listening')
    onTestFinished(() => void listener.close())
    const { port } = listener.address() as AddressInfo
    const attempt = submit(`${scheme}://:${PASSWORD}@127.0.0.1:${port}`).catch(String)
    const [socket] = await once(listener, 'connection')
    const [greeting] = await once(socket, 'data')
    // A server that does not speak TLS gets no password, and is a clear error.
    socket.destroy()
    const TLS_HANDSHAKE = 22
    expect([greeting[0], greeting.includes(PASSWORD)]).toEqual([TLS_HANDSHAKE, false])
    expect(await attempt).toContain('cannot reach Redis')
  })

  test('after a failover, the worker and the submitter move to the new primary', async () => {
    const [first, second] = await Promise.all([startServer(), startServer()])
    // One address, as a managed Redis has. Connections that are open stay with their server.
    let primary = first
    const address = createServer((socket) => {
      const onward = connect(primary.port, '127.0.0.1').on('error', () => socket.destroy())
      socket
        .on('error', () => onward.destroy())
        .pipe(onward)
        .pipe(socket)
    }).listen(0, '127.0.0.1')
    await once(address, 'listening')
    const url = `redis://:${PASSWORD}@127.0.0.1:${(address.address() as AddressInfo).port}`
    onTestFinished(() => void address.close())
    await staff(url)

    let failover: Promise<unknown> | undefined
    const onProgress = ({ done, total }: { done: number; total: number }) => {
      if (done === total) return
      failover ??= moveTo(second)
    }
    async function moveTo(next: typeof first) {
      await first.admin.call('CLIENT', 'PAUSE', 10_000, 'WRITE')
      for (const key of await first.admin.keys('*')) {
        const [life, dump] = await Promise.all([first.admin.pttl(key), first.admin.dumpBuffer(key)])
        await next.admin.restore(key, Math.max(life, 0), dump)
      }
      primary = next
      await first.admin.replicaof('127.0.0.1', await freePort())
      await first.admin.call('CLIENT', 'UNPAUSE')
    }
    expect(await submit(url, { splitSize: 200, onProgress })).toEqual(expected)
    expect(await failover?.then(() => primary)).toBe(second)
    await expect(submit(first.url)).rejects.toThrow('it is a replica')
  })

  test('a Redis Cluster is refused before work starts, unless the queue lies on that node', async () => {
    const bus = `${await freePort()}`
    const node = await startServer('--cluster-enabled', 'yes', '--cluster-port', bus)
    await node.admin.call('CLUSTER', 'ADDSLOTSRANGE', 0, 16383)
    await until(async () => (await node.admin.cluster('INFO')).includes('cluster_state:ok'))
    await expect(submit(node.url)).rejects.toThrow('is a node of a Redis Cluster')
    await expect(startWorker({ redis: node.url })).rejects.toThrow('"{keyfold}"')
    await staff(node.url, { queue: '{keyfold}' })
    expect(await submit(node.url, { queue: '{keyfold}' })).toEqual(expected)
  })

  test.skipIf(process.platform === 'win32')('more splits than file descriptors', async () => {
    const limited = (...args: string[]) => {
      const given = [bin, ...args, '--redis', redis.url, '--queue', 'narrow']
      const script = 'ulimit -n 100 && exec "$@"'
      const child = spawn('sh', ['-c', script, 'sh', process.execPath, ...given], { cwd: folder })
      children.push(child)
      return child
    }
    await says(limited('worker').stderr, /worker ready/)
    const jobs = [
      ['[{aggregate: {by: k, fields: {total: {sum: v}}}}]', expected],
      ['[{orderBy: k}]', run(records, orderBy('k'))],
    ] as const
    await Promise.all(
      jobs.map(async ([spec, rows]) => {
        const { code, stdout, stderr } = await ending(
          limited('run', spec, input, '--shared-dir', sharedDir, '--split-size', '90b'),
        )
        expect([code, parseLines(stdout)], stderr).toEqual([0, rows])
      }),
    )
  })
})
