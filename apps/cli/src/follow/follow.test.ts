import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { Redis } from 'ioredis'
import { describe, expect, onTestFinished, test } from 'vitest'
import { bin, ending, keyfold, start, until } from '../../../../test/command.js'
import { scratchFolder } from '../../../../test/files.js'
import { events, readLines, toLines, unbroken, windowedSpec } from '../../../../test/following.js'
import { optionalProgram } from '../../../../test/optional.js'
import { startRedis } from '../../../../test/redis.js'

const scratch = scratchFolder()
const pipeline = JSON.stringify(windowedSpec)
const redisServer = optionalProgram('the tests of follow on Redis', 'redis-server')

function newFolder(name: string) {
  const cwd = scratch.file(name)
  mkdirSync(cwd)
  const at = (file: string) => join(cwd, file)
  return {
    cwd,
    at,
    add: (records: object[]) => appendFileSync(at('in.log'), toLines(records)),
    args: ['in.log', '--state', 'state', '-o', 'out.ndjson', '--rejects', 'bad.ndjson'],
    outcome: () => ({
      rows: readLines(at('out.ndjson')),
      rejected: readLines(at('bad.ndjson')).map(({ record }) => record.id),
    }),
  }
}

/** Starts a runner that commits all the time, and gives it once it has made its first commit. */
async function committing(args: string[], cwd?: string) {
  const child = start(['follow', pipeline, ...args, '--commit-interval', '0', '--stats'], { cwd })
  onTestFinished(() => void child.kill('SIGKILL'))
  const exit = once(child, 'exit')
  expect(String(await once(child.stderr, 'data'))).toMatch(/^note: [\d,]+ read/)
  return { child, exit }
}

describe('on files', () => {
  test('after kill -9 amid commits and rotations, the output is that of an unbroken run', async () => {
    const { cwd, at, add, args, outcome } = newFolder('killed')
    const records = events(18_000)
    const rest = [...records]
    for (const delay of [0, 7, 19, 41]) {
      add(rest.splice(0, 4000))
      const { child, exit } = await committing(args, cwd)
      if (delay === 7) renameSync(at('in.log'), at('in.log.1'))
      add(rest.splice(0, 500))
      await setTimeout(delay)
      child.kill('SIGKILL')
      await exit
    }
    expect((await keyfold(['follow', pipeline, ...args, '--until-idle', '0'], { cwd })).code).toBe(
      0,
    )
    expect(outcome()).toEqual(unbroken(records))
  })

  test('a second runner is fenced, a signal leaves windows open, and a change needs --upgrade', async () => {
    const { cwd, add, args, outcome } = newFolder('deployed')
    const records = events(60)
    add(records.slice(0, 30))
    const { child, exit } = await committing(args, cwd)
    const follow = (spec: string, ...flags: string[]) =>
      keyfold(['follow', spec, ...args, '--until-idle', '0', ...flags], { cwd })
    expect(await follow(pipeline)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('fenced'),
    })
    child.kill('SIGTERM')
    expect(await exit).toEqual([0, null])

    add(records.slice(30))
    const changed = JSON.stringify([{ where: 'id >= 0' }, ...windowedSpec])
    expect(await follow(changed)).toMatchObject({
      code: 1,
      stderr:
        'error: cannot resume: the pipeline has changed: step 1 (where) was added; give --upgrade to carry the state over\n',
    })
    const { stderr } = await follow(changed, '--upgrade', '--stats')
    expect(stderr).toMatch(/^warning: upgraded: step 1 \(where\) was added\n/)
    expect(stderr).toMatch(
      /note: 60 read, 40 written, 5 rejected; lag 0 bytes; watermark 1970-01-01T00:00:00.169Z; state [\d,]+ bytes\n/,
    )
    expect(outcome()).toEqual(unbroken(records))
  })

  test('a disk that takes no more is a clear error, after which a restart goes on', async () => {
    const { cwd, add, args, outcome } = newFolder('full')
    const records = events(300)
    add(records)
    const call = [bin, 'follow', pipeline, ...args, '--until-idle', '0']
    const limited = spawn('sh', ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, ...call], {
      cwd,
    })
    expect(await ending(limited)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(
        /^error: out.ndjson: cannot write it: .*; make room, and start again/,
      ),
    })
    await keyfold(call.slice(1), { cwd })
    expect(outcome()).toEqual(unbroken(records))
  })

  test('warns of a path that matches nothing, and never writes to its input', async () => {
    const { cwd, at, add, args } = newFolder('mistaken')
    add([{ user: 'a' }])
    const [misspelt, circular] = await Promise.all([
      keyfold(['follow', '[{unique: {by: usr}}]', ...args, '--until-idle', '0'], { cwd }),
      keyfold(['follow', '[]', 'in.log', '--state', 'other', '-o', './in.log'], { cwd }),
    ])
    expect(misspelt.stderr).toContain('did you mean "user"?')
    expect(circular).toMatchObject({ code: 2, stderr: expect.stringContaining('must differ') })
    expect(readFileSync(at('in.log'), 'utf8')).toBe('{"user":"a"}\n')
  })
})

test.skipIf(redisServer === undefined)(
  'after kill -9 of runners and of Redis, the stream is that of an unbroken run',
  async () => {
    const { cwd } = newFolder('redis')
    const flags = ['--appendonly', 'yes', '--appendfsync', 'always']
    let redis = await startRedis(redisServer!, cwd, flags)
    const client = new Redis(redis.url, { retryStrategy: () => 20, maxRetriesPerRequest: null }).on(
      'error',
      () => {},
    )
    onTestFinished(() => {
      client.disconnect()
      redis.server.kill('SIGKILL')
    })
    const args = [
      '--redis',
      redis.url,
      '--stream',
      'a',
      'b',
      '--to-stream',
      'out',
      '--rejects-stream',
      'bad',
      '--name',
      'job',
    ]
    const records = events(7500)
    const rest = [...records]
    const add = (count: number) =>
      client
        .multi(
          rest
            .splice(0, count)
            .map((record) => [
              'xadd',
              record.id % 3 ? 'a' : 'b',
              `${record.id}-1`,
              'data',
              JSON.stringify(record),
            ]),
        )
        .exec()
    const read = async (stream: string) =>
      (await client.xrange(stream, '-', '+')).map(([, [, data]]) => JSON.parse(data!))
    const expected = unbroken(records)

    for (const delay of [3, 17]) {
      await add(2500)
      const { child, exit } = await committing(args)
      await setTimeout(delay)
      child.kill('SIGKILL')
      await exit
    }
    await add(2400)
    const { child, exit } = await committing(args)
    redis.server.kill('SIGKILL')
    await once(redis.server, 'exit')
    redis = {
      ...(await startRedis(redisServer!, cwd, [...flags, '--port', `${redis.port}`])),
      port: redis.port,
    }
    await add(100)
    await until(async () =>
      (await client.hget('keyfold:durable:job', 'checkpoint'))!.includes('"read":7500'),
    )
    child.kill('SIGINT')
    expect(await exit).toEqual([0, null])
    const rejected = (await read('bad')).map(({ record }) => record.id)
    expect({ rows: await read('out'), rejected }).toEqual(expected)
  },
)
