import { Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { expect, test } from 'vitest'
import { range, settle } from '../../../test/support.js'
import { toPartitions } from './index.js'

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
