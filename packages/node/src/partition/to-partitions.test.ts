import { Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { expect, test, vi } from 'vitest'
import { range, settle } from '../../../../test/support.js'
import { toPartitions } from '../index.js'

test('each key gets its records in order, with no more than maxOpen open', async () => {
  const written: unknown[][] = [[], [], []]
  const opened: boolean[] = []
  let [open, mostOpen] = [0, 0]
  const router = toPartitions({
    by: (n: number) => n % 3,
    maxOpen: 2,
    open(key, { isReopened }) {
      opened.push(isReopened)
      mostOpen = Math.max(mostOpen, ++open)
      return new Writable({
        objectMode: true,
        write: (record, _, done) => setImmediate(() => (written[key]!.push(record), done())),
        final: (done) => setImmediate(() => (open--, done())),
      })
    },
  })
  await pipeline(Readable.from([0, 1, 3, 2, 6, 4]), router)
  expect(written).toEqual([[0, 3, 6], [1, 4], [2]])
  expect({ opened, open, mostOpen }).toEqual({
    opened: [false, false, false, true],
    open: 0,
    mostOpen: 2,
  })
})

test('a slow partition holds up the source', async () => {
  const source = Readable.from(range(10_000))
  const stuck = new Writable({ objectMode: true, write() {} })
  source.pipe(toPartitions({ by: 'k', open: () => stuck }))
  await settle()
  expect([stuck.writableLength, source.readableEnded]).toEqual([16, false])
})

test("a partition's error fails the pipeline, and destroys the others", async () => {
  const streams: Writable[] = []
  const open = (key: unknown) => {
    streams.push(
      new Writable({
        objectMode: true,
        write: (_, __, done) => done(key === 1 ? new Error('disk full') : null),
      }),
    )
    return streams.at(-1)!
  }
  await expect(pipeline(Readable.from([0, 1, 0]), toPartitions({ by: '$', open }))).rejects.toThrow(
    'disk full',
  )
  expect(streams.map(({ destroyed }) => destroyed)).toEqual([true, true])
})

test('a failure to open fails the pipeline', async () => {
  const router = toPartitions({ by: '$', open: () => Promise.reject(new Error('no access')) })
  await expect(pipeline(Readable.from([0]), router)).rejects.toThrow('no access')
})

test('a partition that ends itself fails the pipeline', async () => {
  const open = () => {
    const stream: Writable = new Writable({
      objectMode: true,
      write: (_, __, done) => (done(), void stream.end()),
    })
    return stream
  }
  await expect(pipeline(Readable.from([0, 0]), toPartitions({ by: '$', open }))).rejects.toThrow(
    'was ended while',
  )
})

function collecting(maxOpen: number) {
  const seen = { written: new Map<unknown, number[]>(), openings: 0, open: 0, mostOpen: 0 }
  const router = toPartitions({
    by: (n: number) => n % 2000,
    maxOpen,
    open(key, { isReopened }) {
      if (!isReopened) seen.written.set(key, [])
      seen.openings++
      seen.mostOpen = Math.max(seen.mostOpen, ++seen.open)
      return new Writable({
        objectMode: true,
        highWaterMark: 4,
        write: (n, _, done) => (seen.written.get(key)!.push(n), queueMicrotask(done)),
        final: (done) => (seen.open--, done()),
      })
    },
  })
  return { seen, router }
}

test('keys that keep returning are written in batches, in order', async () => {
  const { seen, router } = collecting(8)
  await pipeline(Readable.from(range(40_000)), router)
  expect([...seen.written.values()]).toEqual(
    range(2000).map((key) => range(20).map((n) => n * 2000 + key)),
  )
  expect(seen).toMatchObject({ open: 0, mostOpen: 8 })
  expect(seen.openings).toBeLessThan(8000)
})

test('held records are written though the input stays open', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const { seen, router } = collecting(8)
  const count = () => [...seen.written.values()].flat().length
  await pipeline(Readable.from(range(2500)), router, { end: false })
  await settle()
  const before = count()
  vi.runAllTimers()
  vi.useRealTimers()
  await settle()
  expect([before, count()]).toEqual([2256, 2500])
})

test('a failure in a batch fails the pipeline', async () => {
  let openings = 0
  const open = () =>
    new Writable({
      objectMode: true,
      write: (_, __, done) => done(openings > 265 ? new Error('disk full') : null),
      construct: (done) => (openings++, done()),
    })
  const records = Readable.from(range(1000).map((n) => n % 7))
  await expect(pipeline(records, toPartitions({ by: '$', maxOpen: 2, open }))).rejects.toThrow(
    'disk full',
  )
})
