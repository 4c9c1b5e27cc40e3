import { PassThrough } from 'node:stream'
import { join, limit, run } from '@keyfold/core'
import { expect, test } from 'vitest'
import { collect, settle } from '../../../test/support.js'
import { iterate } from './iterate.js'
import { sides } from './sides.js'

/** An endless source that notes how far it was read, and whether it was closed. */
function counter() {
  const state = { read: 0, isClosed: false }
  function* records() {
    try {
      for (;;) yield ++state.read
    } finally {
      state.isClosed = true
    }
  }
  return { state, records: records() }
}

const live = () => new PassThrough({ objectMode: true })

test('synchronous sources take turns, and can be run more than once', () => {
  const both = sides([1, 2, 3], [3])
  expect([...both]).toEqual([{ left: 1 }, { right: 3 }, { left: 2 }, { left: 3 }])
  expect([...sides([1], [2, 3])]).toEqual([{ left: 1 }, { right: 2 }, { right: 3 }])
  expect(run(both, join({ on: '$' }))).toEqual([{ left: 3, right: 3 }])
})

test('stopping early closes both synchronous sources', () => {
  const [left, right] = [counter(), counter()]
  run(sides(left.records, right.records), limit(3))
  expect([left.state, right.state]).toEqual([
    { read: 2, isClosed: true },
    { read: 1, isClosed: true },
  ])
})

test('an error in one synchronous source closes the other', () => {
  const endless = counter()
  function* failing() {
    yield 1
    throw new Error('lost')
  }
  expect(() => [...sides(endless.records, failing())]).toThrow('lost')
  expect(endless.state.isClosed).toBe(true)
})

test('records come as they arrive, until both sources have ended', async () => {
  const [left, right] = [live(), live()]
  const rows = collect(sides(left, right))
  for (const act of [
    () => right.write(1),
    () => right.end(2),
    () => left.write(3),
    () => left.end(),
  ]) {
    act()
    await settle()
  }
  expect(await rows).toEqual([{ right: 1 }, { right: 2 }, { left: 3 }])
})

test('a silent source holds nothing up, and is closed with the other', async () => {
  const [busy, silent] = [counter(), live()]
  expect(await collect(iterate(sides(busy.records, silent), limit(2)))).toEqual([
    { left: 1 },
    { left: 2 },
  ])
  expect(busy.state).toEqual({ read: 2, isClosed: true })
  expect(silent.destroyed).toBe(true)
})

test('an abort closes two silent sources', async () => {
  const [left, right, controller] = [live(), live(), new AbortController()]
  const rows = collect(iterate(sides(left, right), limit(9), { signal: controller.signal }))
  await settle()
  controller.abort()
  await expect(rows).rejects.toMatchObject({ name: 'AbortError' })
  expect([left.destroyed, right.destroyed]).toEqual([true, true])
})

test('an error in one source closes the other', async () => {
  const [left, right] = [live(), live()]
  const rows = collect(sides(left, right))
  await settle()
  left.destroy(new Error('lost'))
  await expect(rows).rejects.toThrow('lost')
  expect(right.destroyed).toBe(true)
})

test('sides refuses what is no source', () => {
  expect(() => sides([], 5 as never)).toThrow('sides: "source" must be an iterable')
  expect(() => [...sides([], [Promise.resolve(1)])]).toThrow('await a list of promises first')
})
