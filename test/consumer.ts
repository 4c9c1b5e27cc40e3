// A user's program. scripts/check-installs.ts compiles and runs it against the installed packages.
import { deepStrictEqual, strictEqual } from 'node:assert'
import { Readable } from 'node:stream'
import { agg, aggregate, chain, deepGet, input, KeyfoldError, run, where } from 'keyfold'
import { runOnCluster } from 'keyfold/bullmq'
import { readRecords } from 'keyfold/formats'
import { iterate } from 'keyfold/iter'
import { KeyfoldError as NodeError, toTransform } from 'keyfold/node'
import { toOperator } from 'keyfold/rxjs'
import { toTransformStream } from 'keyfold/web'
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

async function main() {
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

  strictEqual(NodeError, KeyfoldError)
  strictEqual(typeof runOnCluster, 'function')
  console.log('all hosts agree')
}

void main()
