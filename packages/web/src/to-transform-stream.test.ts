import { describe, expect, test, vi } from 'vitest'
import { collect, range, settle } from '../../../test/support.js'
import { chain, explode, group, mapEach, orderBy, toTransformStream } from './index.js'

test('a stalled reader holds up the flush', async () => {
  let made = 0
  const { readable, writable } = toTransformStream(
    chain(
      group({ by: '$' }),
      mapEach(() => ++made),
    ),
  )
  const writer = writable.getWriter()
  for (const n of range(1000)) void writer.write(n)
  void writer.close()
  await readable.getReader().read()
  await settle()
  expect(made).toBe(1)
})

test("cancelling the reader cancels a stalled source, with the reader's reason", async () => {
  const cancel = vi.fn()
  await new ReadableStream({ cancel })
    .pipeThrough(toTransformStream(group({ by: '$' })))
    .cancel('enough')
  await settle()
  expect(cancel.mock.calls).toEqual([['enough']])
})

test('an abort gets through while a write is waiting for the reader', async () => {
  const { readable, writable } = toTransformStream(explode('$'))
  const [reader, writer] = [readable.getReader(), writable.getWriter()]
  void writer.write([1, 2, 3])
  void writer.write([4]).catch(() => {})
  await reader.read()
  await settle()
  await writer.abort('broken')
  await expect(reader.read()).rejects.toBe('broken')
})

describe.each([
  ['a TransformStream', () => nativeExplode()],
  ['toTransformStream', () => toTransformStream(chain(explode('$'), orderBy('$')))],
  ['toTransformStream, with rows for each write', () => toTransformStream(explode('$'))],
])('like %s', (_, open) => {
  test('a writer can write and close before more than the first row is read', async () => {
    const { readable, writable } = open()
    const [reader, writer] = [readable.getReader(), writable.getWriter()]
    const first = reader.read()
    await writer.write([1, 2, 3])
    await writer.close()
    expect((await first).value).toBe(1)
    reader.releaseLock()
    expect(await collect(readable)).toEqual([2, 3])
  })

  test('a writer can close before anything is read', async () => {
    const { readable, writable } = open()
    await writable.close()
    expect(await collect(readable)).toEqual([])
  })
})

function nativeExplode() {
  return new TransformStream<number[], number>({
    transform: (list, controller) => list.forEach((item) => controller.enqueue(item)),
  })
}

test('an error in the last rows reaches the reader, and the writer if it has not left', async () => {
  for (const bad of [0, 1]) {
    const step = chain(
      orderBy('$'),
      mapEach((n) => BigInt(n === bad ? 'x' : 1)),
    )
    const { readable, writable } = toTransformStream(step)
    const [reader, writer] = [readable.getReader(), writable.getWriter()]
    const first = reader.read().catch(() => {})
    await Promise.all([writer.write(0), writer.write(1)])
    expect(
      await writer.close().then(
        () => 'closed',
        () => 'failed',
      ),
    ).toBe(bad ? 'closed' : 'failed')
    await first
    await expect(reader.read()).rejects.toThrow('mapEach')
  }
})
