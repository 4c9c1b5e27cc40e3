import { expect, test, vi } from 'vitest'
import { range, settle } from '../../../test/support.js'
import { chain, explode, group, mapEach, toTransformStream } from './index.js'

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
  await reader.read()
  await writer.abort('broken')
  await expect(reader.read()).rejects.toBe('broken')
})
