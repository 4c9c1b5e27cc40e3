import { Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { run, type RunOptions, type Step } from '@keyfold/core'
import { iterate, iterateBatches } from '@keyfold/iter'
import { toTransform } from '@keyfold/node'
import { toOperator } from '@keyfold/rxjs'
import { toTransformStream } from '@keyfold/web'
import { from, lastValueFrom, take, toArray } from 'rxjs'

/** Runs a step in one host. With `wanted`, the consumer leaves after that many rows. */
type Host = (
  source: Iterable<any>,
  step: Step<any>,
  options?: RunOptions,
  wanted?: number,
) => Promise<any[]>

async function gather(rows: AsyncIterable<unknown>, wanted = Infinity) {
  const gathered = []
  for await (const row of rows) if (gathered.push(row) === wanted) break
  return gathered
}

async function* slowly<T>(source: Iterable<T>) {
  for (const item of source) yield await Promise.resolve(item)
}

function* inPairs<T>(source: Iterable<T>) {
  let pair: T[] = []
  for (const item of source) {
    if (pair.push(item) < 2) continue
    yield pair
    pair = []
  }
  yield pair
}

function webSource(source: Iterable<unknown>) {
  const iterator = source[Symbol.iterator]()
  return new ReadableStream({
    pull(controller) {
      const next = iterator.next()
      if (next.done) controller.close()
      else controller.enqueue(next.value)
    },
    cancel: () => void iterator.return?.(),
  })
}

export const streamingHosts: Record<string, Host> = {
  rxjs: (source, step, options, wanted = Infinity) =>
    lastValueFrom(from(source).pipe(toOperator(step, options), take(wanted), toArray())),

  async node(source, step, options, wanted) {
    const rows: unknown[] = []
    const enough = new Error('enough')
    const sink = new Writable({
      objectMode: true,
      write: (row, _, done) => done(rows.push(row) === wanted ? enough : null),
    })
    await pipeline(Readable.from(source), toTransform(step, options), sink).catch(
      (error: unknown) => {
        if (error !== enough) throw error
      },
    )
    return rows
  },

  iterate: (source, step, options, wanted) =>
    gather(iterate(slowly(source), step, options), wanted),

  async iterateBatches(source, step, options, wanted = Infinity) {
    const rows: unknown[] = []
    for await (const batch of iterateBatches(slowly(inPairs(source)), step, options)) {
      if (rows.push(...batch) >= wanted) break
    }
    return rows.slice(0, wanted)
  },

  web: (source, step, options, wanted) =>
    gather(webSource(source).pipeThrough(toTransformStream(step, options)), wanted),
}

export const hosts: Record<string, Host> = {
  run: (source, step, options) => Promise.resolve().then(() => run(source, step, options)),
  ...streamingHosts,
}
