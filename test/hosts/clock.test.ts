import { PassThrough } from 'node:stream'
import { agg, aggregate, chain, group, mapEach, type Step } from '@keyfold/core'
import { iterate, iterateBatches } from '@keyfold/iter'
import { toTransform } from '@keyfold/node'
import { toTransformStream } from '@keyfold/web'
import { describe, expect, test } from 'vitest'
import { ManualClock, settle } from '../support.js'

/** A host fed by hand. `cancel` is the consumer leaving while the source is silent. */
type Live = (
  step: Step<any>,
  clock: ManualClock,
  rows: unknown[],
) => { send(record: unknown): void; cancel(): void }

function iterating(
  start: (source: PassThrough, step: Step<any>, options: object) => AsyncIterable<unknown>,
  wrap = (record: unknown) => record,
): Live {
  return (step, clock, rows) => {
    const source = new PassThrough({ objectMode: true })
    const controller = new AbortController()
    void (async () => {
      for await (const row of start(source, step, { clock, signal: controller.signal }))
        rows.push(...[row].flat())
    })().catch((error: Error) => expect(error.name).toBe('AbortError'))
    return { send: (record) => source.write(wrap(record)), cancel: () => controller.abort() }
  }
}

const live: Record<string, Live> = {
  iterate: iterating(iterate),
  iterateBatches: iterating(iterateBatches, (record) => [record]),
  node(step, clock, rows) {
    const stream = toTransform(step, { clock }).on('data', (row) => rows.push(row))
    return { send: (record) => stream.write(record), cancel: () => stream.destroy() }
  },
  web(step, clock, rows) {
    const { readable, writable } = toTransformStream(step, { clock })
    const [reader, writer] = [readable.getReader(), writable.getWriter()]
    void (async () => {
      for (let next; !(next = await reader.read()).done;) rows.push(next.value)
    })()
    return { send: (record) => void writer.write(record), cancel: () => void reader.cancel() }
  },
}

describe.each(Object.entries(live))('%s', (_, open) => {
  function start(step: Step<any>) {
    const [clock, rows] = [new ManualClock(), [] as unknown[]]
    return { clock, rows, ...open(step, clock, rows) }
  }
  const counts = (window: object) =>
    chain(
      aggregate({ window: window as { size: string }, fields: { n: agg.count() } }),
      mapEach(({ n }) => n),
    )

  test('windows close on the clock while the source is silent, and none is empty', async () => {
    const { clock, rows, send } = start(counts({ size: '1s' }))
    send({})
    send({})
    await clock.advance(999)
    expect(rows).toEqual([])
    await clock.advance(1)
    expect(rows).toEqual([2])
    expect(clock.timers.size).toBe(0)
    await clock.advance(5000)
    send({})
    await clock.advance(1000)
    expect(rows).toEqual([2, 1])
  })

  test.each([{ time: 't', size: '1h' }, { time: 't', gap: '1h' }, { count: 9 }])(
    'idle closes %j, counted from the last record',
    async (window) => {
      const { clock, rows, send } = start(counts({ ...window, idle: '1s' }))
      send({ t: 0 })
      await clock.advance(900)
      send({ t: 1 })
      await clock.advance(900)
      expect(rows).toEqual([])
      await clock.advance(100)
      expect(rows).toEqual([2])
    },
  )

  test('sessions on the clock end after their gap', async () => {
    const { clock, rows, send } = start(
      chain(
        group({ by: '$', window: { gap: '1s' } }),
        mapEach(({ key }) => key),
      ),
    )
    send('a')
    send('b')
    await clock.advance(500)
    send('a')
    await clock.advance(500)
    expect(rows).toEqual(['b'])
    await clock.advance(500)
    expect(rows).toEqual(['b', 'a'])
  })

  test('no timer outlives a cancelled run', async () => {
    const { clock, rows, send, cancel } = start(counts({ size: '1s' }))
    send({})
    await settle()
    expect(clock.timers.size).toBe(1)
    cancel()
    await settle()
    expect(clock.timers.size).toBe(0)
    expect(rows).toEqual([])
  })
})

test.each([
  [
    'iterate',
    (source: ReadableStream, step: Step<any>, clock: ManualClock) =>
      iterate(source, step, { clock }),
  ],
  [
    'web',
    (source: ReadableStream, step: Step<any>, clock: ManualClock) =>
      source.pipeThrough(toTransformStream(step, { clock })),
  ],
])('%s does not take a slow consumer for a silent source', async (_, open) => {
  const clock = new ManualClock()
  let input!: ReadableStreamDefaultController
  const step = aggregate({
    window: { time: '$', size: '1s', idle: 100 },
    fields: { n: agg.count() },
  })
  const rows = open(
    new ReadableStream({ start: (controller) => (input = controller) }),
    step,
    clock,
  )[Symbol.asyncIterator]()
  for (const time of [0, 1000]) input.enqueue(time)
  await rows.next()
  await clock.advance(500)
  const second = rows.next()
  await clock.advance(99)
  input.enqueue(1001)
  await clock.advance(100)
  expect((await second).value).toMatchObject({ n: 2 })
})
