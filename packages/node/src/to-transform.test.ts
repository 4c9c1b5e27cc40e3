import { compose, PassThrough, Readable, Transform, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { iterate } from '@keyfold/iter'
import { describe, expect, test } from 'vitest'
import { collect, range, settle } from '../../../test/support.js'
import {
  chain,
  deepGet,
  group,
  limit,
  mapEach,
  orderBy,
  toPartitions,
  toTransform,
} from './index.js'

function* endless() {
  for (let n = 0; ; n++) yield n
}

function sink(rows: unknown[], delay: (done: () => void) => void = queueMicrotask) {
  return new Writable({
    objectMode: true,
    highWaterMark: 1,
    write: (row, _, done) => (rows.push(row), delay(done)),
  })
}

test('it is a Transform that composes', async () => {
  const stream = toTransform(deepGet('a'))
  expect(stream).toBeInstanceOf(Transform)
  const composed = compose(stream, toTransform(deepGet('b')))
  expect(await collect(Readable.from([{ a: { b: 1 } }]).pipe(composed))).toEqual([1])
})

test('null travels as undefined', async () => {
  expect(
    await collect(Readable.from([{ a: null }, { a: 1 }]).pipe(toTransform(deepGet('a')))),
  ).toEqual([undefined, 1])
})

test('with 100,000 groups and a stalled reader, a high-water mark is buffered', async () => {
  let made = 0
  const stream = Readable.from(range(100_000)).pipe(
    toTransform(
      chain(
        group({ by: '$' }),
        mapEach(() => ++made),
      ),
    ),
  )
  await new Promise((resolve) => stream.once('readable', resolve))
  await settle()
  expect(made).toBe(16)
  expect(await collect(stream)).toHaveLength(100_000)
})

test('a stalled reader holds up the source', async () => {
  const source = Readable.from(endless())
  let seen = 0
  source.pipe(toTransform(mapEach(() => ++seen)))
  await settle()
  expect(seen).toBeLessThan(20)
  source.destroy()
})

test('limit ends a pipeline cleanly, whatever consumes it', async () => {
  const rows: unknown[] = []
  const source = Readable.from(endless())
  await pipeline(source, toTransform(limit(40)), sink(rows, setImmediate))
  expect([rows, source.destroyed]).toEqual([range(40), true])
  expect(await pipeline(Readable.from(endless()), toTransform(limit(2)), collect)).toEqual([0, 1])
})

test('behind other stages, limit discards the rest of a finite source', async () => {
  const rows: unknown[] = []
  await pipeline(
    Readable.from(range(5000)),
    new PassThrough({ objectMode: true }),
    toTransform(limit(40)),
    sink(rows, setImmediate),
  )
  expect(rows).toEqual(range(40))
})

test('limit leaves a shared source to its other readers', async () => {
  const [source, all] = [Readable.from(range(100)), [] as unknown[]]
  const first: unknown[] = []
  await Promise.all([
    pipeline(source, sink(all)),
    pipeline(source, toTransform(limit(1)), sink(first)),
  ])
  expect([first, all]).toEqual([[0], range(100)])
})

test('iterate stops any source from inside a pipeline', async () => {
  const rows: unknown[] = []
  await pipeline(
    iterate(Readable.from(endless()).pipe(new PassThrough({ objectMode: true })), limit(2)),
    sink(rows),
  )
  expect(rows).toEqual([0, 1])
})

test('a signal destroys it, even one that is already aborted', async () => {
  await expect(
    collect(toTransform(limit(1), { signal: AbortSignal.abort() })),
  ).rejects.toMatchObject({ name: 'AbortError' })
})

const pass = () => new PassThrough({ objectMode: true })
const three = () => toTransform(limit(3))
async function* relay(source: AsyncIterable<unknown>) {
  yield* source
}

describe.each<[string, () => any[]]>([
  ['a list', () => [range(500)]],
  ['a Readable', () => [Readable.from(range(500))]],
  ['another stage', () => [Readable.from(range(500)), pass()]],
])('after %s', (_, before) => {
  test.each<[string, () => any[]]>([
    ['alone', () => [three()]],
    ['before a generator', () => [three(), relay]],
    ['first in compose', () => [compose(three(), pass())]],
    ['last in compose', () => [compose(pass(), three())]],
    ['deep in compose', () => [compose(pass(), compose(pass(), pass(), three(), relay), pass())]],
  ])('limit %s ends a pipeline into a stream or a function', async (_, stages) => {
    const run = pipeline as (...parts: unknown[]) => Promise<unknown>
    const rows: unknown[] = []
    await run(...before(), ...stages(), sink(rows, setImmediate))
    expect([rows, await run(...before(), ...stages(), collect)]).toEqual([range(3), range(3)])
  })
})

test('limit stops an endless source through other steps', async () => {
  const source = Readable.from(endless())
  const copy = () => toTransform(chain())
  expect(await pipeline(source, copy(), copy(), three(), collect)).toEqual(range(3))
  expect(source.destroyed).toBe(true)
})

test('outside a pipeline, a loop that ends after a limit lets go of the source', async () => {
  const stage = Readable.from(endless()).pipe(pass())
  expect(await collect(stage.pipe(three()))).toEqual(range(3))
  await settle()
  expect(stage.readableFlowing).toBe(false)
})

test('a function that leaves a pipeline early aborts it, as with any stream', async () => {
  async function leave(rows: AsyncIterable<unknown>) {
    for await (const row of rows) if (row === 1) break
    await settle()
  }
  await expect(
    pipeline(Readable.from(endless()), toTransform(chain()), leave),
  ).rejects.toMatchObject({ code: 'ABORT_ERR' })
})

test('limit says so when it keeps discarding', async () => {
  const warnings: string[] = []
  const stream = toTransform(limit(1), { onWarning: (message) => warnings.push(message) })
  await pipeline(range(1_000_001), stream, sink([]))
  expect(warnings).toEqual([expect.stringContaining('iterate(source, step)')])
})

test('its input can finish before anything is read, as in any Transform', async () => {
  const stream = toTransform(orderBy('$'))
  await pipeline(Readable.from(range(100).reverse()), stream)
  expect(await collect(stream)).toEqual(range(100))
})

test('null rows from iterate pass through a pipeline', async () => {
  const rows = () => iterate([{ a: null }, { a: 1 }], deepGet('a'))
  expect(await pipeline(rows(), toTransform(mapEach((a) => ({ a }))), collect)).toEqual([
    { a: null },
    { a: 1 },
  ])
  const written: unknown[] = []
  await pipeline(rows(), toPartitions({ by: '$', open: () => sink(written) }))
  expect(written).toEqual([undefined, 1])
})
