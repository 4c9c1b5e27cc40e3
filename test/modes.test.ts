// However the bytes arrive and whoever reads them, a job gives the same rows, rejects and warnings.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { runOnCluster, startWorker } from '@keyfold/bullmq'
import { fromSpec } from '@keyfold/core'
import { expr } from '@keyfold/expr'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { root, scratchFolder } from './files.js'
import { optionalProgram } from './optional.js'
import { startRedis } from './redis.js'
import { collect, range } from './support.js'

// Threads start from a built file, so this is the built package.
const { runFiles } = await import(pathToFileURL(join(root, 'dist/esm/jobs.js')).href)

const { folder, file } = scratchFolder()
const redisServer = optionalProgram('the cluster in the test of all modes', 'redis-server')
const redis = redisServer === undefined ? undefined : await startRedis(redisServer, folder)
const worker = redis && (await startWorker({ redis: redis.url, allow: [folder] }))
mkdirSync(file('shared'))
afterAll(async () => {
  await worker?.close()
  redis?.server.kill()
})

/** More rows than any sample, so that some evidence comes too late for the plan. */
const ROWS = 10_400

interface Kind {
  header: string
  row: (n: number) => string
  /** Lines that are put in at random places. */
  odd: (string | Buffer)[]
  encoding?: BufferEncoding
}

const city = (n: number) => ['Oslo', 'Zürich', 'Köln', 'Lima'][n % 4]
const KINDS: Record<string, Kind> = {
  'CSV with quotes and a stray Latin-1 line': {
    header: '\ufeffk,c,v,note\r\n',
    row: (n) => `${city(n)},${n % 5},${n % 90}.5,${n % 7 ? 'x' : '"a\nb,""c"""'}\r\n`,
    odd: [
      Buffer.from('Genève,1,2,x\n', 'latin1'),
      'Oslo,1,oops,x\n',
      'a,1,2,3,4\n',
      '\n',
      'Lima,2\n',
    ],
  },
  'Windows-1252 with a title and decimal commas': {
    header: 'Bericht\n\nk;c;v;note\n',
    row: (n) => `${city(n)};${n % 5};${n % 90},25;größer\n`,
    odd: ['Oslo;1;1.500;x\n', 'Oslo;9;n/a;x\n', 'Oslo;1;2;"open"ed\n'],
    encoding: 'latin1',
  },
  'TSV with stray quotes': {
    header: 'k\tc\tv\tnote\n',
    row: (n) => `k${n % 31}\t${n % 5}\t${n}\t12" single\n`,
    odd: ['k1\t1\t007\tx\n', 'k2\t"c"x\t1\tx\n', 'k\t1\t2\t3\t4\n'],
  },
  'NDJSON of several shapes': {
    header: '',
    row: (n) =>
      `${JSON.stringify({ k: city(n), c: n % 5, v: n / 8, ...(n % 9 ? { note: { a: n } } : {}) })}\n`,
    odd: [
      '{"k":"a","c":1,"v":"oops","note":[1]}\n',
      '{"k":tru}\n',
      '{"k":9007199254740993,"c":"1","v":1}\n',
      'null\n',
    ],
  },
}

const PIPELINES = [
  [
    { assign: { w: { expr: 'v * 2' } } },
    { aggregate: { by: 'k', fields: { sum: { sum: 'w' }, last: { last: 'c' } } } },
  ],
  [
    { where: { c: { exists: true } } },
    { pivot: { by: 'k', column: 'c', value: { mean: 'v' }, maxColumns: 5 } },
  ],
  [{ top: { n: 2, by: 'c', order: { desc: 'v' } } }, { select: ['k', 'v', 'misspelt'] }],
]

async function outcomeOf(run: (listeners: object) => AsyncIterable<unknown>) {
  const rejects: object[] = []
  const warnings: string[] = []
  const rows = await collect(
    run({
      onReject: ({ line, recordNumber, step, code, reason }: any, record: unknown) =>
        rejects.push({ line, recordNumber, step, code, reason, record }),
      onWarning: (text: string) => warnings.push(text.replace(/^\/[^,:]+[,:] /, '')),
    }),
  )
  return { rows, rejects, warnings: warnings.sort() }
}

function* inChunks(bytes: Buffer, size: number) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size)
}

test.each(Object.entries(KINDS))('%s', (_, { header, row, odd, encoding }) => {
  const late = fc.integer({ min: 10_050, max: ROWS })
  const places = fc.array(fc.oneof(late, fc.integer({ min: 300, max: ROWS })), {
    minLength: odd.length,
    maxLength: odd.length,
  })
  let turn = 0
  return fc.assert(
    fc.asyncProperty(places, fc.integer({ min: 500, max: 70_000 }), async (at, chunkSize) => {
      const spec = PIPELINES[turn++ % PIPELINES.length]!
      const lines: (string | Buffer)[] = range(ROWS).map(row)
      odd.forEach((line, index) => lines.splice(at[index]!, 0, line))
      const bytesOf = (parts: typeof lines) =>
        Buffer.concat(
          [header, ...parts].map((part) =>
            typeof part === 'string' ? Buffer.from(part, encoding) : part,
          ),
        )
      const bytes = bytesOf(lines)
      const path = file('input', bytes)
      const locally = (files: unknown[], options = {}) =>
        outcomeOf((listeners) => runFiles(files, spec, { ...listeners, ...options }))

      const plain = await locally([path])
      expect(plain.rows.length).toBeGreaterThan(0)
      expect(plain.rejects.length).toBeGreaterThan(0)
      expect(await locally([inChunks(bytes, chunkSize)]), 'a pipe').toEqual(plain)
      expect(await locally([file('input.gz', gzipSync(bytes))]), 'gzip').toEqual(plain)
      expect(await locally([path], { workers: 3 }), 'threads').toEqual(plain)

      // The last rows go into a pipe, which has too few to be judged alone.
      const several = await locally([
        file('first', bytesOf(lines.slice(0, -3))),
        [bytesOf(lines.slice(-3))],
      ])
      if (at.every((place) => place < ROWS - 9)) {
        const ofFirst = several.warnings.filter((text) => plain.warnings.includes(text))
        expect({ ...several, warnings: [...new Set(ofFirst)] }, 'several files').toEqual(plain)
      }

      if (redis === undefined) return
      const cluster = { redis: redis.url, sharedDir: file('shared'), splitSize: '50kb' }
      const step = fromSpec(spec, { expr })
      expect(
        await outcomeOf((listeners) => runOnCluster([path], step, { ...cluster, ...listeners })),
        'a cluster',
      ).toEqual(plain)
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? PIPELINES.length), endOnFailure: true },
  )
})

test('a record that is rejected when parts meet has its line in every mode', async () => {
  const lines = range(3000).map((n) => `"k\n${n === 2900 ? 7 : n}",c,${n}\n`)
  const path = file('clash.csv', `k,c,v\n${lines.join('')}`)
  const spec = [{ pivot: { by: 'k', column: 'c', value: 'v' } }]
  const plain = await outcomeOf((listeners) => runFiles(path, spec, listeners))
  expect(plain.rejects).toMatchObject([{ line: 5802, recordNumber: 2901, step: 'pivot' }])
  expect(
    await outcomeOf((listeners) => runFiles(path, spec, { ...listeners, memory: '64kb' })),
  ).toEqual(plain)
  if (redis === undefined) return
  const cluster = { redis: redis.url, sharedDir: file('shared'), splitSize: '9kb' }
  expect(
    await outcomeOf((listeners) =>
      runOnCluster([path], fromSpec(spec), { ...cluster, ...listeners }),
    ),
  ).toEqual(plain)
})
