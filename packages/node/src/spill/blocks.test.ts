import { deserialize, recordOf, serialize, type Part } from '@keyfold/core/internal'
import { Long } from 'bson'
import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { afterAll, expect, test, vi } from 'vitest'
import { cyclic, range } from '../../../../test/support.js'
import { agg, aggregate, run, spillToDisk } from '../index.js'
import { BlockFile } from './block-file.js'
import { readBlock, RunWriter } from './blocks.js'
import { separateLoneParts } from './lone-parts.js'
import { Partitioner, readRuns } from './runs.js'

const file = BlockFile.temporary()
afterAll(() => file.close())

function write(states: readonly unknown[]) {
  const writer = new RunWriter(file)
  states.forEach((state, rank) => writer.add({ key: [rank], rank, state }))
  return writer.finish()
}

function expectAsSaved(states: readonly unknown[]) {
  const read = [...readRuns([write(states)])].map(({ state }) => state)
  const saved = deserialize(serialize(states))
  // The text shows the order of fields too.
  expect(serialize(read)).toBe(serialize(saved))
}

test('any value comes back as it would from the saved form', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    stringUnit: 'binary',
  })
  fc.assert(fc.property(fc.array(anything, { maxLength: 30 }), expectAsSaved))
})

test('so do the values at the edges of each spelling', () => {
  const lengths = [0, 12, 13, 32, 33, 254, 255, 256, 5000, 70_000]
  expectAsSaved([
    [-0, -1, 243, 244, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), NaN, Infinity],
    ...lengths.flatMap((length) => ['', 'ÿ', 'Ā', '\ud800'].map((end) => 'a'.repeat(length) + end)),
    ...lengths.map((length) => range(length)),
    ...range(60).map((n) => ({ [`field ${n % 20}`]: { n } })),
    range(40).reduce<unknown>((inner) => [{ inner }], 'deep'),
    JSON.parse('{"__proto__": 1, "constructor": 2}'),
    { '~k': 'date', v: 1 },
    recordOf([
      ['b', 1],
      ['7', 2],
    ]),
  ])
  expect(() => write([cyclic()])).toThrow('deep')
})

test('blocks are cut by bytes, and a large state is read only when it is wanted', () => {
  const states = [...range(3000), ...range(5).map((n) => ({ text: `${n}`.repeat(100_000) }))]
  const { extents } = write(states)
  expect(Math.max(...extents.map(([, length]) => length))).toBeLessThan(17_000)
  const reads = vi.spyOn(file, 'readBytes')
  const [last] = readBlock(file, extents.at(-1)!)
  expect(reads).toHaveBeenCalledOnce()
  expect(last!.state).toEqual(states.at(-1))
  reads.mockRestore()
})

test('parts whose key occurs once are set apart, and whole blocks of them are not written again', () => {
  const partitioner = new Partitioner(file, 2, 0)
  for (const rank of range(6000)) partitioner.add({ key: [rank % 5990], rank, state: null })
  const ranks = (parts: Iterable<Part>) => Array.from(parts, ({ rank }) => rank)
  const repeats = partitioner.finish().flatMap((whole) => {
    const { lone, repeated } = separateLoneParts(whole, Infinity)!
    expect(lone.extents).toContain(whole.extents[1])
    const repeats = ranks(readRuns([repeated]))
    expect(ranks(readRuns([lone]))).toEqual(
      ranks(readRuns([whole])).filter((rank) => !repeats.includes(rank)),
    )
    return repeats
  })
  expect(repeats.sort((a, b) => a - b)).toEqual([...range(10), ...range(10).map((n) => 5990 + n)])
})

test('keys that are equal in memory meet on disk, among keys that occur once', () => {
  const alike = [
    0,
    -0,
    NaN,
    null,
    undefined,
    1.5,
    new Decimal('1.50'),
    7,
    Long.fromInt(7),
    7n,
    '7',
    [1],
    { a: 1 },
  ]
  const keys = [...alike, ...range(3000).map((n) => `key ${n}`), ...alike.toReversed()]
  const step = aggregate({ by: (record: { k: unknown }) => record.k, fields: { n: agg.count() } })
  const records = keys.map((k) => ({ k }))
  const counts = (options = {}) => run(records, step, options).map(({ n }) => n)
  expect(counts({ spill: spillToDisk({ memory: '32kb' }) })).toEqual(counts())
})
