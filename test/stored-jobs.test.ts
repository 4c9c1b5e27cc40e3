import { createHash } from 'node:crypto'
import { appendFileSync, cpSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fromSpec } from '@keyfold/core'
import { fileLog, fileOutput, redisLog, redisOutput, runDurably } from '@keyfold/durable'
import { Redis } from 'ioredis'
import { describe, expect, onTestFinished, test } from 'vitest'
import { root, scratchFolder } from './files.js'
import { readLines } from './following.js'
import { optionalProgram } from './optional.js'
import { startRedis } from './redis.js'

// `keyfold follow` of the release 93443ac wrote these files, and they are never regenerated.
// - job/ is a job that was stopped with open windows, some rejects, and a half-written input line.
// - redis.json has the keys of the same job on Redis Streams.
// - unbroken/ has the whole input, and what that release made of it in one run.
const stored = (name: string) => join(root, 'test/stored/durable-93443ac', name)
const readStored = (name: string) => readFileSync(stored(name), 'utf8')

const spec = JSON.parse(readStored('job/pipeline.json')) as unknown[]
const wholeInput = readStored('unbroken/in.ndjson')
const allRejects = readLines(stored('unbroken/rejects.ndjson'))
const totals = { read: 39, written: 10, rejected: 7 }
const scratch = scratchFolder()

describe('a state folder of an earlier release', () => {
  /** A copy of the job, with the rest of the input added. */
  function copyJob(name: string): string {
    const folder = scratch.file(name)
    cpSync(stored('job'), folder, { recursive: true })
    appendFileSync(join(folder, 'in.ndjson'), wholeInput.slice(readStored('job/in.ndjson').length))
    return folder
  }

  /**
   * The state knows its input by absolute path and inode, and no copy can keep those. To stand for
   * a job that has stayed where it was, this puts in those of the copy, and renews the two checksums
   * that cover them. All else stays as stored. It uses none of today's code, which would hide a
   * change of the format.
   */
  function settleIn(folder: string): void {
    const [file, input] = [join(folder, 'state/checkpoint'), join(folder, 'in.ndjson')]
    const digest = (text: string) => createHash('sha1').update(text).digest('hex').slice(0, 16)
    const [, extents, , header, state] = readFileSync(file, 'utf8').split('\n')
    const adapted = header!
      .replace('"/var/lib/keyfold-example/in.ndjson"', () => JSON.stringify(input))
      .replace(/(?<=inode\\":\\")\d+/, String(statSync(input, { bigint: true }).ino))
    const body = [extents, `keyfold-checkpoint 1 ${digest(adapted)}`, adapted, state].join('\n')
    writeFileSync(file, `keyfold-state 1 ${digest(body)}\n${body}`)
  }

  /** Goes on with the job, and gives its warnings. */
  async function expectEveryRowOnce(folder: string, pipeline = spec): Promise<string[]> {
    const [file, rejects] = [join(folder, 'rows.ndjson'), join(folder, 'rejects.ndjson')]
    const warnings: string[] = []
    const stats = await runDurably({
      // The name that the command gives to a job on files.
      name: 'follow',
      log: fileLog(join(folder, 'in.ndjson')),
      step: fromSpec(pipeline),
      output: fileOutput({ file, rejects, state: join(folder, 'state') }),
      upgrade: pipeline !== spec,
      untilIdle: 0,
      onWarning: (message) => warnings.push(message),
    })
    expect(readFileSync(file, 'utf8')).toBe(readStored('unbroken/rows.ndjson'))
    expect(readLines(rejects)).toMatchObject(allRejects.map(({ line, code }) => ({ line, code })))
    expect(stats).toMatchObject(totals)
    return warnings
  }

  test('goes on where it lies, without a warning', async () => {
    const folder = copyJob('in-place')
    settleIn(folder)
    expect(await expectEveryRowOnce(folder)).toEqual([])
  })

  // Nothing is adapted here. The input is found by its content, as its former path does not exist.
  test('goes on in another folder, byte for byte as it was stored', async () => {
    await expectEveryRowOnce(copyJob('moved'))
  })

  test('cuts off what a crash left after the last commit', async () => {
    const folder = copyJob('crashed')
    settleIn(folder)
    appendFileSync(join(folder, 'rows.ndjson'), '{"k":"k0"}\n{"k":')
    appendFileSync(join(folder, 'rejects.ndjson'), '{"line":25}\n')
    await expectEveryRowOnce(folder)
  })

  test('is upgraded to a changed pipeline', async () => {
    const folder = copyJob('upgraded')
    settleIn(folder)
    const warnings = await expectEveryRowOnce(folder, [{ omit: ['note'] }, ...spec])
    expect(warnings).toEqual([expect.stringContaining('step 1 (omit) was added')])
  })
})

const program = optionalProgram('the test of stored Redis keys', 'redis-server')

test.skipIf(program === undefined)('the Redis keys of an earlier release go on', async () => {
  const { server, url } = await startRedis(program!, scratch.folder)
  const client = new Redis(url)
  onTestFinished(() => {
    client.disconnect()
    server.kill()
  })
  // The keys are stored as data, since not every version of Redis reads the dumps of another.
  const { hashes, streams } = JSON.parse(readStored('redis.json')) as {
    hashes: Record<string, Record<string, string>>
    streams: Record<string, [id: string, fields: string[]][]>
  }
  for (const [key, fields] of Object.entries(hashes)) await client.hset(key, fields)
  for (const [key, entries] of Object.entries(streams)) {
    for (const [id, fields] of entries) await client.xadd(key, id, ...fields)
  }
  // The id of each entry is the number of its line.
  for (const [index, line] of wholeInput.trimEnd().split('\n').entries()) {
    if (index >= streams.in!.length) await client.xadd('in', `${index + 1}-0`, 'data', line)
  }

  const warnings: string[] = []
  const stats = await runDurably({
    name: 'totals',
    log: redisLog({ redis: url, streams: ['in'] }),
    step: fromSpec(spec),
    output: redisOutput({ redis: url, stream: 'rows', rejectsStream: 'rejects' }),
    untilIdle: 0,
    onWarning: (message) => warnings.push(message),
  })

  const read = async (stream: string) =>
    (await client.xrange(stream, '-', '+')).map(([, [, data]]) => JSON.parse(data!))
  expect(await read('rows')).toEqual(readLines(stored('unbroken/rows.ndjson')))
  expect(await read('rejects')).toMatchObject(
    allRejects.map(({ line, code }) => ({ id: `${line}-0`, code })),
  )
  expect(stats).toMatchObject(totals)
  expect(warnings).toEqual([])
})
