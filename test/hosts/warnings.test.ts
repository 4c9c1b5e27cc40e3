import { readFileSync } from 'node:fs'
import { fromSpec, lookup, run, where } from '@keyfold/core'
import { NOTHING, Runner } from '@keyfold/core/adapter'
import { expr } from '@keyfold/expr'
import { spillToDisk } from '@keyfold/node'
import { Decimal } from 'decimal.js'
import { describe, expect, test, vi } from 'vitest'
import { keyfold } from '../command.js'
import { dataset } from '../files.js'
import { byHand } from '../stateful-runs.js'
import { outcome, range } from '../support.js'
import { hosts } from './hosts.js'

const orders = [
  { id: 1, name: 'Ada', total: '999.38', email: null },
  { id: 2, name: 'Ben', total: '1068.93', email: null },
]
const fields = { n: 'count' }

describe.each(Object.entries(hosts))('%s', (_, host) => {
  test.each<[object, string]>([
    [
      { aggregate: { by: 'nmae', fields } },
      'aggregate: the path "nmae" matched nothing in any record; did you mean "name"?',
    ],
    [{ top: { n: 1, order: { desc: 'total' } } }, 'top: the path "total" holds numbers as text'],
    [{ where: { total: { gt: 500 } } }, 'holds text, but is compared with numbers'],
    [
      { lookup: { from: { ada: 1 }, on: 'name', as: 'x' } },
      'lookup: no key matched: a record has "Ada", and the table has the key "ada"',
    ],
    [{ lookup: { from: { Ada: 1 }, on: 'nmae', as: 'x' } }, 'the path "nmae" matched nothing'],
    [{ unique: { by: 'email' } }, 'unique: records that have no value for "email"'],
    [{ unique: { by: ['email'], expireAfter: '1h' } }, 'no value for "email"'],
    [
      { perGroup: { by: 'id', step: [{ aggregate: { fields } }, { select: ['m'] }] } },
      'perGroup: select: the path "m" matched nothing',
    ],
    [{ perGroup: { by: 'id', step: [{ select: ['m'] }] } }, 'perGroup: the path "m"'],
  ])('warns once of %j', async (step, warning) => {
    const warnings: string[] = []
    await host(orders, fromSpec([step]), { onWarning: (text: string) => warnings.push(text) })
    expect(warnings).toEqual([expect.stringContaining(warning)])
  })
})

test.each(Object.entries(hosts))('%s warns though a limit ends the run', async (_, host) => {
  const best = { top: { n: 1, order: { desc: 'total' } } }
  for (const step of [{ select: ['nmae'] }, { perGroup: { step: [best] } }]) {
    const onWarning = vi.fn()
    await host(orders, fromSpec([step, { limit: 1 }]), { onWarning })
    expect(onWarning).toHaveBeenCalledOnce()
  }
})

test.each(Object.entries(hosts))('%s fails if onWarning throws', async (_, host) => {
  const [mine, onReject] = [new Error('mine'), vi.fn()]
  const records = range(1500).map(() => ({ name: 1 }))
  const onWarning = () => {
    throw mine
  }
  const attempt = async () =>
    host(records, fromSpec([{ select: ['nmae'] }]), { onWarning, onReject })
  await expect(attempt()).rejects.toBe(mine)
  expect(onReject).not.toHaveBeenCalled()
})

const aboveFive = { where: { m: { gt: 5 } } }

test.each([
  [aboveFive, 1],
  [{ orderBy: 'm' }, 1],
  ...[10, 40, 100, 500].map(
    (groups) => [{ perGroup: { by: 'g', step: [{ limit: 1e5 }, aboveFive] } }, groups] as const,
  ),
])('%j notices numbers that turn into text late in a run of %i groups', (step, groups) => {
  const records = range(8000).map((n) => ({ g: n % groups, m: n < 4000 ? n : String(n) }))
  const onWarning = vi.fn()
  run(records, fromSpec([step]), { onWarning })
  expect(onWarning).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('numbers as text'))
})

test("the watch does not call a lookup's function", () => {
  let calls = 0
  run([{}, {}], lookup({ from: { 1: 'a' }, on: () => calls++, as: 'x' }))
  expect(calls).toBe(2)
})

test('a resumed run does not doubt what earlier records may have settled', () => {
  const hand = byHand(
    fromSpec([{ lookup: { from: { a: 1 }, on: 'k', as: 'x' } }, { select: ['tip'] }]),
  )
  hand.send({ k: 'a', tip: 1 })
  hand.restart()
  hand.send({ k: 'b' })
  hand.end()
  expect(hand.warnings).toEqual([])
})

test.each([0, 0.5])('a join that has spilled warns only if nothing matches: %d', (shift) => {
  const warnings: string[] = []
  const records = range(12_000).map((n) =>
    n < 6000 ? { left: { k: n } } : { right: { k: n - 6000 + shift } },
  )
  const runner = new Runner(fromSpec([{ join: { on: 'k' } }]), {
    spill: spillToDisk({ memory: '256kb' }),
    onWarning: (text) => warnings.push(text),
  })
  for (const record of records) runner.push(record)
  for (let row = runner.end(); row !== NOTHING;) row = runner.pull()
  runner.close()
  expect(warnings).toEqual(shift === 0 ? [] : [expect.stringMatching(/^join: no key matched/)])
})

test.each<[string, object[], object]>([
  ['a test for absence', [{ a: 1 }], { where: { deletedAt: null, hidden: { exists: false } } }],
  ['either of two kinds', [{ a: 1 }], { where: { anyOf: [{ a: 1 }, { a: '1' }] } }],
  [
    'a field that one outer group lacks',
    [{ k: 1, a: 1 }, { k: 2 }],
    { perGroup: { by: 'k', step: [{ perGroup: { step: [{ limit: 1 }, { select: ['a'] }] } }] } },
  ],
  ['no records', [], { aggregate: { by: 'a', fields } }],
  ['a rare field', [...range(20_000).map(() => ({})), { a: 1 }], { select: ['a'] }],
  ['only nulls', [{ a: null }], { where: { a: { gt: 1 } } }],
  ['decimals', [{ a: new Decimal(2) }], { where: { a: { gt: 1 } } }],
  ['ids of one length', [{ a: '00501' }, { a: '10001' }], { orderBy: 'a' }],
  ['words among numbers', [{ a: '9' }, { a: '10' }, { a: 'x' }], { orderBy: 'a' }],
  ['one record without a key', [{ a: null }, { a: 1 }, { a: 1 }], { unique: { by: 'a' } }],
  [
    'a late match',
    range(500).map((a) => ({ a })),
    { lookup: { from: { 499: 1 }, on: 'a', as: 'b' } },
  ],
  [
    'a field that one group lacks',
    [{ k: 1 }, { k: 2, a: 1 }],
    { perGroup: { by: 'k', step: [{ limit: 1 }, { select: ['a'] }] } },
  ],
])('is quiet about %s', (_, records, step) => {
  expect(outcome(records, fromSpec([step])).warnings).toEqual([])
})

test.each<[unknown[], object, string]>([
  [[1, '700'], { where: { a: { gt: 500 } } }, 'holds some numbers as text, such as "700"'],
  [['999.38', '', 'NaN', '1068.93'], { orderBy: 'a' }, 'holds numbers as text'],
  [['9', '10'], { orderBy: { expr: 'a' } }, 'the expression "a" holds numbers as text'],
  [[[{ n: '9' }]], { prune: { path: 'a[*]', where: { n: { gt: 5 } } } }, '"a[*].n" holds text'],
  [[5, '12'], { orderBy: 'a' }, 'such as 5 and "12"'],
  [[...range(5000).map(() => '99.50'), '100.5'], { orderBy: 'a' }, '"99.50" and "100.5"'],
])('numbers as text are found among others: %#', (values, step, warning) => {
  const records = values.map((a) => ({ a }))
  expect(outcome(records, fromSpec([step], { expr })).warnings).toEqual([
    expect.stringContaining(warning),
  ])
})

test('a unique that has spilled tells of missing keys too', () => {
  const warnings: string[] = []
  const records = range(3000).map((n) => ({ a: n === 1000 || n === 2999 ? null : n }))
  run(records, fromSpec([{ unique: { by: 'a' } }]), {
    spill: spillToDisk({ memory: 4096 }),
    onWarning: (text) => warnings.push(text),
  })
  expect(warnings).toEqual([expect.stringContaining('no value for "a"')])
})

test('a getter that throws is the reject of its record, and no more', () => {
  const broken = Object.defineProperty({}, 'a', { enumerable: true, get: () => JSON.parse('') })
  const { rows, rejects, warnings } = outcome([broken, { a: 1 }], where({ a: 1 }))
  expect([rows, rejects.length, warnings]).toEqual([[{ a: 1 }], 1, []])
})

describe('a stream that goes on', () => {
  const many = (count: number, record: object) => range(count).map(() => record)

  test('is told of a likely slip after 1,000 records, and not again', () => {
    const hand = byHand(fromSpec([{ where: { nmae: 'x' } }]))
    hand.send(...many(999, { name: 'x' }))
    expect(hand.warnings).toEqual([])
    hand.send({ name: 'x' })
    expect(hand.warnings).toHaveLength(1)
    hand.end()
    expect(hand.warnings).toHaveLength(1)
  })

  test('is told at once of numbers as text among numbers', () => {
    const hand = byHand(fromSpec([{ where: { a: { gt: 5 } } }]))
    hand.send(...range(100).map((n) => ({ a: n % 2 === 0 ? n : String(n) })))
    expect(hand.warnings).toEqual([expect.stringContaining('some numbers as text')])
  })

  test('is told after a minute, though it began with a burst', () => {
    const hand = byHand(fromSpec([{ select: ['error'] }]))
    hand.send(...many(2000, { a: 1 }))
    hand.wait(60_000)
    hand.send({ a: 1 })
    expect(hand.warnings).toHaveLength(1)
  })

  test('is told sooner if it is slow', () => {
    const hand = byHand(fromSpec([{ where: { nmae: 'x' } }]))
    hand.send({ name: 'x' })
    hand.wait(2000)
    hand.send({ name: 'x' })
    expect(hand.warnings).toHaveLength(1)
  })

  test.each<[object, object[], string]>([
    [{ select: ['error'] }, [{ a: 1 }], 'select: so far, the path "error" matched nothing'],
    [
      { join: { on: 'k' } },
      [{ left: { k: 1 } }, { right: { k: '1' } }],
      'join: so far, no key matched',
    ],
  ])('is given longer for what may be rare: %j', (step, records, warning) => {
    const hand = byHand(fromSpec([step]))
    hand.send(...records, ...many(9000, records[0]!))
    expect(hand.warnings).toEqual([])
    hand.send(...many(1000, records[0]!))
    hand.end()
    expect(hand.warnings).toEqual([expect.stringContaining(warning)])
  })
})

test('a program gets the warnings that the command gives', async () => {
  const file = dataset('movies.json')
  const spec = [
    { lookup: { from: { drama: 1 }, on: 'Major Genre', as: 'rank' } },
    { where: { anyOf: [{ 'Release Date': { gt: 2000 } }, { 'IMDB Rating': { gt: 5 } }] } },
    { unique: { by: 'Director' } },
    { aggregate: { by: 'major genre', fields } },
  ]
  const { stderr } = await keyfold(['run', JSON.stringify(spec), file])
  const told = stderr
    .trimEnd()
    .split('\n')
    .map((line) => line.replace('warning: ', ''))
  expect(told).toHaveLength(4)
  for (const host of Object.values(hosts)) {
    const warnings: string[] = []
    const onWarning = (text: string) => warnings.push(text)
    await host(JSON.parse(readFileSync(file, 'utf8')), fromSpec(spec), { onWarning })
    expect(warnings.sort()).toEqual(told.sort())
  }
})

test.each([
  [{ where: { id: 5 } }, 1],
  [{ where: { id: { in: [5] } } }, 1],
  [{ lookup: { from: [{ id: 5 }], key: 'id', on: 'id', as: 'found' } }, 1],
  [{ where: { id: { gte: 5 } } }, 0],
  [{ where: { id: 5n } }, 0],
  [{ where: { id: 2n ** 60n } }, 0],
])('on bigints, which equal no number, %o gives %i warnings', (step, count) => {
  const warnings: string[] = []
  run([{ id: '5' }], fromSpec([{ cast: { id: 'bigint' } }, step]), {
    onWarning: (text) => warnings.push(text),
  })
  expect(warnings).toEqual(
    Array(count).fill(expect.stringContaining('holds bigints, but is compared with numbers')),
  )
})
