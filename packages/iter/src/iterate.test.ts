import { PassThrough } from 'node:stream'
import { expect, test, vi } from 'vitest'
import { collect, range, settle } from '../../../test/support.js'
import {
  agg,
  aggregate,
  chain,
  group,
  iterate,
  iterateBatches,
  limit,
  mapEach,
  run,
  type RunHandle,
  type Snapshot,
} from './index.js'

const same = mapEach((record) => record)

function stalled() {
  const close = vi.fn(() => new Promise<never>(() => {}))
  const source: AsyncIterable<never> = {
    [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}), return: close }),
  }
  return { source, close }
}

test('an abort is noticed while the source is stalled, and closes it once', async () => {
  const { source, close } = stalled()
  const controller = new AbortController()
  const rows = collect(iterate(source, same, { signal: controller.signal }))
  await settle()
  controller.abort('enough')
  await expect(rows).rejects.toBe('enough')
  expect(close).toHaveBeenCalledTimes(1)
})

test('an abort reaches stalled streams of both kinds', async () => {
  const cancel = vi.fn()
  const [node, web] = [new PassThrough(), new ReadableStream({ cancel })]
  for (const source of [node, web]) {
    await expect(
      collect(iterate(source, same, { signal: AbortSignal.timeout(1) })),
    ).rejects.toMatchObject({ name: 'TimeoutError' })
  }
  expect([node.destroyed, cancel.mock.calls.length]).toEqual([true, 1])
})

test('a signal that is already aborted lets nothing flush', async () => {
  const rows = iterate([1], aggregate({ fields: { n: agg.count() } }), {
    signal: AbortSignal.abort('no'),
  })
  await expect(rows.next()).rejects.toBe('no')
})

test('a source that ends or fails by itself is not closed', async () => {
  const close = vi.fn()
  const source = (next: () => Promise<IteratorResult<never>>) => ({
    [Symbol.asyncIterator]: () => ({ next, return: close }),
  })
  await collect(
    iterate(
      source(() => Promise.resolve({ done: true, value: undefined })),
      same,
    ),
  )
  await expect(
    collect(
      iterate(
        source(() => Promise.reject(new Error('broken'))),
        same,
      ),
    ),
  ).rejects.toThrow('broken')
  expect(close).not.toHaveBeenCalled()
})

test('limit closes the source before the last row is even taken up', async () => {
  let isClosed = false
  function* source() {
    try {
      yield* range(9)
    } finally {
      isClosed = true
    }
  }
  expect([await iterate(source(), limit(1)).next(), isClosed]).toEqual([
    { done: false, value: 0 },
    true,
  ])
})

test('batches are never empty or huge, and the rows before an error arrive', async () => {
  const batches = await collect(iterateBatches([[], range(5000), [1]], same))
  expect(batches.map(({ length }) => length)).toEqual([4096, 904, 1])
  const failing = iterateBatches([['1', 'x']], mapEach(BigInt))
  expect((await failing.next()).value).toEqual([1n])
  await expect(failing.next()).rejects.toMatchObject({ recordNumber: 2 })
})

test('large groups do not pile up in one batch', async () => {
  const batches = await collect(iterateBatches([range(200_000)], group({ by: (n) => n % 4 })))
  expect(batches.map(({ length }) => length)).toEqual([1, 1, 1, 1])
})

test('a wrong source is refused at once', () => {
  expect(() => iterate(5 as never, same)).toThrow('"source" must be an iterable')
})

test('an abort in the middle of a flush is no success', async () => {
  const controller = new AbortController()
  const options = { signal: controller.signal, onReject: () => controller.abort('bad row') }
  const step = chain(
    group({ by: '$' }),
    mapEach(({ key }) => BigInt(key as string)),
  )
  await expect(collect(iterate(['1', 'x', '3'], step, options))).rejects.toBe('bad row')
})

test('a generator that aborts its own run is closed, and gives no more', async () => {
  const controller = new AbortController()
  const seen: unknown[] = []
  function* source() {
    try {
      controller.abort('mine')
      yield 1
    } finally {
      seen.push('closed')
    }
  }
  await expect(iterate(source(), same, { signal: controller.signal }).next()).rejects.toBe('mine')
  expect(seen).toEqual(['closed'])
})

test('a web stream is unlocked afterwards', async () => {
  const source = new ReadableStream({ start: (controller) => controller.close() })
  await collect(iterate(source, same))
  expect(source.locked).toBe(false)
})

test('a snapshot has the rows of a batch that is still being gathered', async () => {
  let handle!: RunHandle
  let resume!: Snapshot
  const step = mapEach(BigInt)
  await collect(
    iterateBatches([['1', 'x', '3']], step, {
      onStart: (run) => (handle = run),
      onReject: () => (resume = handle.snapshot()),
    }),
  )
  expect(run(['3'], step, { resume })).toEqual([1n, 3n])
})

test.each([{}, { signal: new AbortController().signal }])(
  'promises in a list are awaited in turn, with the options %j',
  async (options) => {
    const late = new Promise((resolve) => setImmediate(resolve, 1))
    expect(await collect(iterate([late, 2, Promise.resolve(3)], same, options))).toEqual([1, 2, 3])
    const pages = [Promise.resolve([1, 2]), [3]]
    expect(await collect(iterateBatches(pages, same, options))).toEqual([[1, 2], [3]])
  },
)

test('a promise that fails ends the run, and closes the source', async () => {
  const closed = vi.fn()
  function* source() {
    try {
      yield* [1, Promise.reject(new Error('no page')), 2]
    } finally {
      closed()
    }
  }
  await expect(collect(iterate(source(), same))).rejects.toThrow('no page')
  expect(closed).toHaveBeenCalledOnce()
})

test('an abort is noticed while a promise in the list is pending', async () => {
  const controller = new AbortController()
  const rows = collect(iterate([new Promise(() => {})], same, { signal: controller.signal }))
  await settle()
  controller.abort('enough')
  await expect(rows).rejects.toBe('enough')
})

test('a batch is cut short where rows grow far larger than their records', async () => {
  const records = range(4000).map((v) => ({ v }))
  const sizesOf = async (step: Parameters<typeof iterateBatches>[1]) =>
    (await collect(iterateBatches([records], step))).map(({ length }) => length)
  const lists = await sizesOf(aggregate({ running: true, fields: { all: agg.list('v') } }))
  expect(Math.max(...lists.slice(10))).toBeLessThan(100)
  expect(await sizesOf(aggregate({ running: true, fields: { n: agg.count() } }))).toEqual([4000])
})
