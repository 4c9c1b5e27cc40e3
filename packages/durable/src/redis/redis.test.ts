import { once } from 'node:events'
import { connect, createServer, type AddressInfo } from 'node:net'
import { chain, fromSpec } from '@keyfold/core'
import { Redis } from 'ioredis'
import { afterAll, describe, expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { events, listLog, unbroken, windowedSpec } from '../../../../test/following.js'
import { optionalProgram } from '../../../../test/optional.js'
import { PASSWORD, startRedis } from '../../../../test/redis.js'
import { range } from '../../../../test/support.js'
import { redisLog, redisOutput, runDurably, type DurableOptions } from '../index.js'

const program = optionalProgram('the tests of Redis Streams', 'redis-server')

describe.skipIf(program === undefined)('Redis Streams', async () => {
  if (program === undefined) return
  const { server, url } = await startRedis(program, scratchFolder().folder)
  const client = new Redis(url)
  afterAll(() => {
    client.disconnect()
    server.kill()
  })
  const surroundings = { warn() {}, signal: new AbortController().signal }
  let jobs = 0

  function newJob(inputs = 1) {
    const name = `job${jobs++}`
    const streams = range(inputs).map((index) => `${name}:in${index}`)
    const warnings: string[] = []
    const output = (redis = url) =>
      redisOutput({ redis, stream: `${name}:out`, rejectsStream: `${name}:bad` })
    const read = async (suffix: string) =>
      (await client.xrange(`${name}:${suffix}`, '-', '+')).map(([, [, data]]) => JSON.parse(data!))
    return {
      name,
      streams,
      warnings,
      output,
      read,
      /** Each number is its own id, and record. */
      add: (numbers: number[]) =>
        client
          .pipeline(
            numbers.map((n) => [
              'xadd',
              streams[n % 7 === 0 ? inputs - 1 : 0],
              `${n}-1`,
              'data',
              n,
            ]),
          )
          .exec(),
      start: (options: Partial<DurableOptions<any, any>> = {}) =>
        runDurably({
          name,
          log: redisLog({ redis: url, streams }),
          step: chain(),
          output: output(),
          untilIdle: 0,
          onWarning: (message) => warnings.push(message),
          ...options,
        }),
    }
  }

  test('entries are JSON or fields, and those that are neither are rejected with their place', async () => {
    const job = newJob()
    const entries = [
      ['data', '{"n":12345678901234567890}'],
      ['data', '1', '__proto__', 'x'],
      ['data', '{'],
      ['a', '1', 'a', '2'],
      ['a', Buffer.from([255])],
    ]
    for (const [index, fields] of entries.entries())
      await client.xadd(job.streams[0]!, `1-${index}`, ...fields)
    await job.start()
    expect((await client.xrange(`${job.name}:out`, '-', '+')).map(([, fields]) => fields)).toEqual([
      ['data', '{"n":12345678901234567890}'],
      ['data', '{"data":"1","__proto__":"x"}'],
    ])
    expect(await job.read('bad')).toMatchObject([
      { stream: job.streams[0], id: '1-2', code: 'malformed', text: '{' },
      { id: '1-3', reason: 'it has the field "a" twice' },
      { id: '1-4', reason: 'it is not valid UTF-8' },
    ])
  })

  test('a backlog in several streams is taken in the order of its ids', async () => {
    const job = newJob(2)
    await job.add(range(2500))
    const lags: unknown[] = []
    await job.start({ commitRecords: 1, onCommit: ({ read, lag }) => lags.push(read + lag!) })
    expect([await job.read('out'), lags, job.warnings]).toEqual([
      range(2500),
      [2500, 2500, 2500],
      [],
    ])
  })

  test('entries that went unread are counted, once; those that were read may go', async () => {
    const job = newJob()
    const [stream] = job.streams as [string]
    const more = range(20).map((n) => n + 11)
    await job.add([1, 2, 3])
    await job.start()
    await job.add([4])
    await client.xtrim(stream, 'MAXLEN', 1)
    await job.start()
    expect(job.warnings).toEqual([])
    await job.add([5, 6, 7])
    await client.xtrim(stream, 'MAXLEN', 1)
    await job.start()
    await job.add([8, 9, 10])
    await client.xdel(stream, '9-1')
    await job.start()
    await client.del(stream)
    await job.add([1])
    await expect(job.start()).rejects.toThrow('it was replaced, or set back')
    await client.del(stream)
    await job.add(more)
    await job.start()
    await job.start()
    expect(await job.read('out')).toEqual([1, 2, 3, 4, 7, 8, 10, ...more])
    expect(job.warnings).toEqual([
      `stream ${stream}: 2 entries were trimmed or deleted before they were read, after 4-1`,
      `stream ${stream}: 1 entry was trimmed or deleted before it was read, after 7-1`,
      expect.stringContaining('it was deleted after 10-1 was read'),
    ])
  })

  /** Passes all on, but for the `nth` commit, where the connection breaks. */
  async function breakingProxy(nth: number, where: string) {
    let commits = 0
    const proxy = createServer((near) => {
      const far = connect(Number(new URL(url).port), '127.0.0.1')
      for (const socket of [near, far]) socket.setNoDelay().on('error', () => {})
      near.on('close', () => far.end())
      far.pipe(near)
      near.on('data', (bytes) => {
        if (!bytes.includes('keyfold-checkpoint') || commits++ !== nth) return void far.write(bytes)
        far.write(bytes.subarray(0, { before: 0, during: -20 }[where]))
        far.unpipe(near).resume()
        near.destroy()
      })
    }).listen(0, '127.0.0.1')
    await once(proxy, 'listening')
    return { proxy, url: `redis://:${PASSWORD}@127.0.0.1:${(proxy.address() as AddressInfo).port}` }
  }

  const breaks = ['before', 'during', 'after'].flatMap((where) =>
    [0, 1, 2].flatMap((nth) => ['retries', 'crashes'].map((then) => ({ where, nth, then }))),
  )

  test.concurrent.for(breaks)(
    'a connection breaks $where commit $nth, and the runner $then',
    async (how, { expect }) => {
      const job = newJob()
      const records = events(36)
      const { proxy, url } = await breakingProxy(how.nth, how.where)
      const options = { log: listLog(records, 12), step: fromSpec(windowedSpec), commitRecords: 1 }
      const onWarning = (message: string) => {
        if (how.then === 'crashes') throw new Error(message)
        job.warnings.push(message)
      }
      const first = job.start({ ...options, output: job.output(url), onWarning })
      if (how.then === 'crashes') {
        await expect(first).rejects.toThrow('lost Redis')
        await job.start(options)
      } else {
        await first
        expect(job.warnings).toEqual([
          expect.stringMatching(/^lost Redis at 127.0.0.1:\d+; trying again$/),
        ])
      }
      proxy.close()
      const rejected = (await job.read('bad')).map(({ record }) => record.id)
      expect({ rows: await job.read('out'), rejected }).toEqual(unbroken(records))
    },
  )

  test('a second runner is turned away, and one that has been replaced cannot commit', async () => {
    const job = newJob()
    await job.add([1])
    const first = await job.output().open(job.name, surroundings)
    await expect(job.start()).rejects.toThrow(
      `another runner has the job "${job.name}", so this one is fenced`,
    )
    // A user without channels cannot ask whether the first lives, and takes over.
    await client.call('ACL', 'SETUSER', 'mute', 'on', '>pw', '~*', '+@all', 'resetchannels')
    await job.start({ output: job.output(url.replace(`:${PASSWORD}`, 'mute:pw')) })
    await expect(first.commit({ rows: [9], rejects: [], checkpoint: 'c' })).rejects.toThrow(
      'fenced',
    )
    first.close!()
    expect(await job.read('out')).toEqual([1])
  })

  test('a commit that cannot be made whole is not made in part', async () => {
    const job = newJob()
    const writer = await job.output().open(job.name, surroundings)
    await client.set(`${job.name}:bad`, 'text')
    await expect(writer.commit({ rows: [1], rejects: [{}], checkpoint: 'c' })).rejects.toThrow(
      'is a string, not a stream',
    )
    writer.close!()
    expect([
      await job.read('out'),
      await client.hget(`keyfold:durable:${job.name}`, 'checkpoint'),
    ]).toEqual([[], null])
  })

  test('state that is damaged, or that Redis has lost, is not overwritten', async () => {
    const job = newJob()
    const key = `keyfold:durable:${job.name}`
    await job.add([1])
    await job.start()
    const writer = await job.output().open(job.name, surroundings)
    await client.hset(key, 'commits', 0)
    await expect(writer.commit({ rows: [2], rejects: [], checkpoint: 'c' })).rejects.toThrow(
      'Redis has lost state',
    )
    writer.close!()
    await expect(job.start()).rejects.toThrow('damaged')
    await client.hset(key, 'commits', 1, 'checkpoint', 'junk')
    await expect(job.start()).rejects.toThrow('damaged')
    expect([await client.hget(key, 'checkpoint'), await job.read('out')]).toEqual(['junk', [1]])
  })
})
