import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { pathToFileURL } from 'node:url'
import { agg, aggregate, chain, limit } from '@keyfold/core'
import { expect, test } from 'vitest'
import { dataset, root, scratchFolder } from '../../../test/files.js'
import { collect, range, settle } from '../../../test/support.js'
import { runFiles } from './index.js'

const { file } = scratchFolder()
const built = async (name: string) => import(pathToFileURL(join(root, `dist/esm/${name}.js`)).href)
const quiet = { onWarning: (text: string) => expect.fail(text) }

test('a program reads a real file on two threads', async () => {
  const [core, jobs] = [await built('core'), await built('jobs')]
  const step = core.aggregate({
    by: 'Wildlife Size',
    fields: { n: core.agg.count(), cost: core.agg.sum('Cost Total $') },
  })
  let threads = 0
  const count = () => threads++
  process.on('worker', count)
  const progress: any[] = []
  const options = { ...quiet, workers: 2, onProgress: (each: unknown) => progress.push(each) }
  expect(await collect(jobs.runFiles([dataset('birdstrikes.csv')], step, options))).toEqual([
    { 'Wildlife Size': 'Large', n: 744, cost: 26_253_787 },
    { 'Wildlife Size': 'Medium', n: 4346, cost: 8_679_302 },
    { 'Wildlife Size': 'Small', n: 4910, cost: 5_612_187 },
  ])
  process.off('worker', count)
  expect(threads).toBe(1)
  expect(progress.at(-1).bytesRead).toBe(progress.at(-1).totalBytes)
})

test("an aggregator of the user's is not taken for the built-in of its name", async () => {
  const [core, jobs] = [await built('core'), await built('jobs')]
  const sum = core.defineAggregator('sum', {
    create: () => 0,
    add: (n: number) => n - 1,
    merge: (a: number, b: number) => a + b,
    result: Number,
  })
  const warnings: string[] = []
  const options = { workers: 2, onWarning: (text: string) => warnings.push(text) }
  const rows = jobs.runFiles(
    file('own.csv', `v\n${'5\n'.repeat(40)}`),
    core.aggregate({ fields: { s: sum('v') } }),
    options,
  )
  expect(await collect(rows)).toEqual([{ s: -40 }])
  expect(warnings).toEqual([expect.stringContaining('runs on one thread')])
})

test('a reject is whole, though the reader skipped fields', async () => {
  const record = (n: number) => ({ a: { x: n === 700 ? 'oops' : n, y: 1 }, old: n, other: 'kept' })
  const path = file(
    'skip.ndjson',
    range(800)
      .map((n) => `${JSON.stringify(record(n))}\n`)
      .join(''),
  )
  const rejects: unknown[] = []
  const spec = [{ rename: { old: 'new' } }, { aggregate: { fields: { s: { sum: 'a.x' } } } }]
  await collect(
    runFiles(path, spec, { onReject: ({ line }, whole) => rejects.push([line, whole]) }),
  )
  expect(rejects).toEqual([[701, { a: { x: 'oops', y: 1 }, other: 'kept', new: 700 }]])
})

test('a spec may name a lookup table, whose keys match by their spelling', async () => {
  const from = file('zips.csv', 'zip,city,size\n00501,Holtsville,1\n10001,New York,2\n')
  const path = file('people.ndjson', '{"zip":10001}\n{"zip":"00501"}\n{"zip":501}\n')
  const spec = [{ lookup: { from, key: 'zip', on: 'zip', value: 'size', as: 'size' } }]
  expect(await collect(runFiles(path, spec, quiet))).toEqual([
    { zip: 10001, size: 2 },
    { zip: '00501', size: 1 },
    { zip: 501 },
  ])
})

test('a file is named if it lacks a column that is read, and not for one that a step makes', async () => {
  const files = [file('1.csv', 'a,b\n1,2\n'), file('2.csv', 'A,b\n3,4\n')]
  const warnings: string[] = []
  const spec = [{ assign: { A: 'b' } }, { aggregate: { by: 'A', fields: { s: { sum: 'a' } } } }]
  await collect(runFiles(files, spec, { onWarning: (text) => warnings.push(text) }))
  expect(warnings).toEqual([expect.stringMatching(/2\.csv: it has no column "a".*"A"/)])
})

test('pipes that one program fills in turn are both read', async () => {
  const second = new PassThrough()
  async function* first() {
    for (let chunk = 0; chunk < 30; chunk++) yield '{"n":1}\n'.repeat(8000)
    second.end('{"n":1}\n')
  }
  const rows = runFiles([first(), second], aggregate({ fields: { n: agg.count() } }))
  expect(await collect(rows)).toEqual([{ n: 240_001 }])
})

test('a limit, and an abort, let go of a source that is silent', async () => {
  const [live, silent] = [new PassThrough(), new PassThrough()]
  live.write('{"a":1}\n{"a":2}\n')
  expect(await collect(runFiles([live], limit(1)))).toEqual([{ a: 1 }])
  const signal = AbortSignal.timeout(20)
  await expect(collect(runFiles([silent], chain(), { signal }))).rejects.toThrow(/aborted/)
  await settle()
  expect([live.destroyed, silent.destroyed]).toEqual([true, true])
})

test('a wrong option or file is refused by name', async () => {
  const path = file('a.csv', 'a\n1\n')
  await expect(collect(runFiles(path, chain(), { workers: 0 }))).rejects.toThrow('"workers"')
  await expect(collect(runFiles(path, chain(), { skiplines: 1 } as any))).rejects.toThrow(
    'did you mean "skipLines"',
  )
  await expect(collect(runFiles([path, file('absent.csv')], chain()))).rejects.toThrow(
    'absent.csv: cannot read it',
  )
})
