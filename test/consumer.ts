// A user's program. scripts/check-installs.ts compiles and runs it against the installed packages.
import { deepStrictEqual, strictEqual } from 'node:assert'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as stream from 'node:stream'
import { PassThrough, Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { agg, aggregate, chain, deepGet, input, KeyfoldError, limit, run, where } from 'keyfold'
import { NOTHING, Runner } from 'keyfold/adapter'
import { runOnCluster, startWorker } from 'keyfold/bullmq'
import { fileLog, fileOutput, runDurably } from 'keyfold/durable'
import { expr } from 'keyfold/expr'
import { readRecords, writeRecords } from 'keyfold/formats'
import { recordOf, type FormatPlugin } from 'keyfold/formats/plugin'
import { iterate } from 'keyfold/iter'
import { runFiles } from 'keyfold/jobs'
import { KeyfoldError as NodeError, toTransform } from 'keyfold/node'
import { parquet } from 'keyfold/parquet'
import { toOperator } from 'keyfold/rxjs'
import { toTransformStream } from 'keyfold/web'
import { xlsx } from 'keyfold/xlsx'
import { from, lastValueFrom, Observable, toArray } from 'rxjs'

interface Hit {
  request: { url: string }
  ms: number
}

const hits: Hit[] = [
  { request: { url: '/a' }, ms: 2 },
  { request: { url: '/a' }, ms: 4 },
]
const step = chain(
  input<Hit>(),
  where({ ms: { gt: 0 } }),
  aggregate({ by: 'request.url', fields: { ms: agg.mean('ms') } }),
)

// @ts-expect-error a misspelt path
run(hits, deepGet('request.uri'))

async function collect<T>(rows: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = []
  for await (const row of rows) all.push(row)
  return all
}

async function checkHosts() {
  const expected: { url: string; ms: number | null }[] = run(hits, step)
  deepStrictEqual(expected, [{ url: '/a', ms: 3 }])

  const rows$ = from(hits).pipe(toOperator(chain(step, deepGet('url'))))
  strictEqual(rows$ instanceof Observable, true)
  const urls: string[] = await lastValueFrom(rows$.pipe(toArray()))
  deepStrictEqual(urls, ['/a'])

  deepStrictEqual(await Readable.from(hits).pipe(toTransform(step)).toArray(), expected)
  deepStrictEqual(
    (await iterate(readRecords<Hit>([JSON.stringify(hits)]), step).next()).value,
    expected[0],
  )
  const web = new ReadableStream<Hit>({
    start(controller) {
      hits.forEach((hit) => controller.enqueue(hit))
      controller.close()
    },
  })
  deepStrictEqual(
    (await web.pipeThrough(toTransformStream(step)).getReader().read()).value,
    expected[0],
  )

  const runner = new Runner(step)
  for (const hit of hits) strictEqual(runner.push(hit), NOTHING)
  deepStrictEqual(runner.end(), expected[0])

  // This one rests on how each release of Node composes streams.
  const { compose } = stream as unknown as { compose: (...all: unknown[]) => stream.Duplex }
  const composed = compose(toTransform(limit(1)), new PassThrough({ objectMode: true }))
  deepStrictEqual(await pipeline(Readable.from(Array(99).fill(1)), composed, collect), [1])

  strictEqual(NodeError, KeyfoldError)
}

// in.csv has 50 records of `{ k: 'a' }`, and in.xlsx has one.
const count = chain(where(expr('k == "a"')), aggregate({ fields: { n: agg.count() } }))

async function checkFiles(folder: string) {
  let threads = 0
  process.on('worker', () => threads++)
  deepStrictEqual(await collect(runFiles(['in.csv'], count, { workers: 2 })), [{ n: 50 }])
  strictEqual(threads > 0, true)

  const table = join(folder, 'hits.parquet')
  await pipeline(readRecords('in.csv'), writeRecords(table, { plugins: [parquet] }))
  deepStrictEqual(await collect(runFiles([table, 'in.xlsx'], count)), [{ n: 51 }])
  deepStrictEqual(await collect(readRecords('in.xlsx', { plugins: [xlsx] })), [{ k: 'a' }])

  const sizes: FormatPlugin = {
    name: 'sizes',
    extensions: [],
    matches: () => false,
    survey: ({ size }) => Promise.resolve({ sections: [{ place: null, bytes: size }] }),
    read: ({ size }) => Readable.from([[recordOf([['size', size]])]]),
  }
  const read = readRecords('in.csv', { format: 'sizes', plugins: [sizes] })
  deepStrictEqual(await collect(read), [{ size: 102 }])
}

async function checkDurable(folder: string) {
  const [log, file] = [join(folder, 'log.ndjson'), join(folder, 'out.ndjson')]
  writeFileSync(log, hits.map((hit) => `${JSON.stringify(hit)}\n`).join(''))
  await runDurably({
    name: 'times',
    log: fileLog<Hit>(log),
    step: chain(input<Hit>(), deepGet('ms')),
    output: fileOutput({ file, state: join(folder, 'state') }),
    untilIdle: 100,
  })
  strictEqual(readFileSync(file, 'utf8'), '2\n4\n')
}

async function checkCluster(redis: string, sharedDir: string) {
  const queue = `installed-${process.pid}`
  const worker = await startWorker({ redis, queue })
  const rows = await collect(runOnCluster(['in.csv'], count, { redis, queue, sharedDir }))
  deepStrictEqual(rows, [{ n: 50 }])
  await worker.close()
}

async function main() {
  const folder = mkdtempSync('run-')
  await checkHosts()
  await checkFiles(folder)
  await checkDurable(folder)
  if (process.env.REDIS_URL) await checkCluster(process.env.REDIS_URL, folder)
  console.log('all entries work')
}

void main()
