import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { byHand, expectEveryWay } from '../../../../test/stateful-runs.js'
import { outcome, range, thrownBy } from '../../../../test/support.js'
import { chain, fromSpec, limit, run } from '../index.js'

const joining = (options: object) => fromSpec([{ join: options }])
const left = (k: unknown, t?: unknown, p?: number) => ({ left: { k, t, p } })
const right = (k: unknown, t?: unknown, p?: number) => ({ right: { k, t, p } })
const times = (rows: any[]) => rows.map((row) => [row.left?.t ?? null, row.right?.t ?? null])

const events = fc
  .array(
    fc.record({
      side: fc.constantFrom('left', 'right', 'left', 'right', 'neither'),
      k: fc.constantFrom(1, 1, 2, '1', null, undefined),
      j: fc.constantFrom(new Date(1), new Date(1), [1]),
      jitter: fc.nat(12),
    }),
    { maxLength: 40, size: 'max' },
  )
  .map((list) =>
    list.map(({ side, jitter, ...own }, id) => ({ [side]: { ...own, id, t: id + jitter } })),
  )

/** Compares each record with every earlier one. */
function model(records: any[], kind: string, before = Infinity, after = Infinity, lateness = 0) {
  const rows: unknown[] = []
  const seen: any[] = []
  const latest: any = { left: -Infinity, right: -Infinity }
  const watermark = () =>
    before === Infinity ? -Infinity : Math.min(latest.left, latest.right) - lateness
  const alone = (side: string, own: unknown) => {
    if (kind === 'full' || kind === side) rows.push({ left: null, right: null, [side]: own })
  }
  const release = (isDue: (until: number) => boolean) => {
    const due = seen.filter((each) => each.isAlone && isDue(each.until))
    for (const each of due.sort((a, b) => a.until - b.until || 0)) {
      each.isAlone = false
      alone(each.side, each.own)
    }
  }
  let rejected = 0
  for (const record of records) {
    const [side, own] = Object.entries(record)[0] as [string, any]
    if (side === 'neither' || own.t < watermark()) {
      rejected++
      continue
    }
    latest[side] = Math.max(latest[side], own.t)
    if ((own.k ?? null) === null) alone(side, own)
    else {
      const entry = { side, own, isAlone: true, until: own.t + (side === 'left' ? after : before) }
      for (const other of seen) {
        const pair: any = { [side]: own, [other.side]: other.own }
        if (other.side === side || other.own.k !== own.k || `${other.own.j}` !== `${own.j}`)
          continue
        if (pair.right.t < pair.left.t - before || pair.right.t > pair.left.t + after) continue
        rows.push(pair)
        entry.isAlone = other.isAlone = false
      }
      seen.push(entry)
    }
    release((until) => until < watermark())
  }
  release(() => true)
  return { rows, rejected }
}

const kinds = fc.constantFrom('inner', 'left', 'full')

test('join equals a nested loop, also resumed or spilled', () => {
  fc.assert(
    fc.property(events, kinds, fc.nat(), (records, kind, cut) => {
      expectEveryWay(records, joining({ on: ['k', 'j'], kind }), cut, model(records, kind))
    }),
  )
})

test('join with within equals a nested loop, also resumed', () => {
  const span = fc.nat(6)
  fc.assert(
    fc.property(
      events,
      kinds,
      span,
      span,
      span,
      fc.nat(),
      (records, kind, before, after, lateness, cut) => {
        const step = joining({
          on: ['k', 'j'],
          kind,
          time: 't',
          within: { before, after },
          lateness,
        })
        expectEveryWay(records, step, cut, model(records, kind, before, after, lateness))
      },
    ),
  )
})

test.each([{}, { time: 't', within: '1h' }])(
  'a hot key gives its pairs as they are asked for: %j',
  (options) => {
    function* endless() {
      for (const t of range(20_000)) yield left(1, t)
      for (;;) yield right(1, 20_000)
    }
    const rows = run(endless(), chain(joining({ on: 'k', ...options }), limit(3)))
    expect(times(rows)).toEqual(range(3).map((t) => [t, 20_000]))
  },
)

test('a long side keeps every record in its place', () => {
  const records = [...range(70_000).map((k) => ({ left: k })), { right: 32_768 }, { right: 69_999 }]
  expect(run(records, joining({ on: '$' }))).toEqual(
    [32_768, 69_999].map((k) => ({ left: k, right: k })),
  )
})

test('a spilled key may have many parts on either side', () => {
  const many = (side: typeof left | typeof right, k: number) => range(300).map((t) => side(k, t))
  const records = [right(1, -1), ...many(left, 1), ...many(right, 2), left(2, -1), right(1, -2)]
  const step = joining({ on: 'k' })
  expectEveryWay(records, step, 15, { rows: run(records, step), rejected: 0 })
})

test('a bad record is a reject, and changes nothing', () => {
  const bad = [7, {}, { left: null }, { ...left(1, 0), ...right(1, 0) }, right(1, 'soon')]
  const step = joining({ on: 'k', kind: 'full', time: 't', within: 5 })
  const { rows, rejects } = outcome([left(1, 0), ...bad, right(1, 5)], step)
  expect(times(rows)).toEqual([[0, 5]])
  expect(rejects.map(({ code }) => code)).toEqual([
    'wrong-type',
    'missing',
    'missing',
    'conflict',
    'wrong-type',
  ])
})

describe('in time', () => {
  const timed = (options: object) => byHand(joining({ on: 'k', time: 't', within: 10, ...options }))

  test('state is freed as the slower side passes', () => {
    const hand = timed({})
    const sizeAfter = (from: number) => {
      for (const t of range(500)) hand.send(left(from + t, from + t), right(from + t, from + t))
      return hand.snapshotSize()
    }
    const first = sizeAfter(2000)
    expect(sizeAfter(2500)).toBeLessThan(first * 1.1)
    expect(first).toBeLessThan(8000)
  })

  test('the advice for a late record admits it', () => {
    const records = [left(1, 5000), right(2, 5000), right(1, 4995)]
    const hand = timed({})
    hand.send(...records)
    const [, lateness] = /"lateness" to "(\w+)"/.exec(hand.rejects[0]!.message)!
    expect(times(timed({ lateness }).send(...records))).toEqual([[5000, 4995]])
  })

  test('a silent side stops holding the other back', () => {
    const hand = timed({ kind: 'left', idle: 100 })
    hand.send(left(1, 0))
    hand.wait(60)
    expect(hand.send(left(2, 50))).toEqual([])
    expect(times(hand.wait(40))).toEqual([[0, null]])
    hand.send(right(1, 5))
    expect(hand.rejects[0]!.message).toMatch('its side was not waited for')
  })

  test('a silence emits the unmatched, and only their own matches are then late', () => {
    const hand = timed({ kind: 'left', idle: 100 })
    hand.send(left(1, 0), right(9, 0))
    expect(times(hand.wait(1000))).toEqual([[0, null]])
    hand.restart()
    expect(times([...hand.send(right(1, 1), left(9, 2)), ...hand.end()])).toEqual([[2, 0]])
    expect(hand.rejects.map(({ reason }) => reason)).toEqual([
      expect.stringMatching('raise "idle"'),
    ])
  })

  test('each side waits for its own partitions', () => {
    const hand = timed({ partitions: { by: 'p', count: { left: 1, right: 2 } } })
    hand.send(left(1, 0, 0), left(2, 900, 0), right(3, 900, 0))
    hand.restart()
    expect(times(hand.send(right(1, 5, 1)))).toEqual([[0, 5]])
  })

  test('without time, the clock stamps the records', () => {
    const hand = byHand(joining({ on: 'k', kind: 'left', within: { after: 10 } }))
    hand.send(left(1, 'a'), left(2, 'b'))
    expect(hand.wait(10)).toEqual([])
    expect(times(hand.send(right(1, 'c')))).toEqual([['a', 'c']])
    expect(times(hand.wait(1))).toEqual([['b', null]])
  })
})

test.each([{}, { time: 't', within: 9 }])(
  'a wildcard that finds nothing is a missing key: %j',
  (options) => {
    const records = [left(undefined, 1), right([], 2), left([7], 3), right([7], 4)]
    expect(times(run(records, joining({ on: 'k[*]', ...options })))).toEqual([[3, 4]])
  },
)

describe('if no key ever matches', () => {
  function warningsOf(records: unknown[], options = {}) {
    const hand = byHand(joining({ on: 'k', ...options }))
    hand.send(...records)
    hand.restart()
    hand.end()
    return hand.warnings
  }

  test.each([{}, { time: 't', within: 1 }])('it shows a key from each side: %j', (options) => {
    expect(warningsOf([left(null, 0), left(7, 0), right('7', 0)], options)).toEqual([
      expect.stringMatching(/^join: no key matched.*a left key is 7, and a right key is "7"/),
    ])
    expect(warningsOf([left(7, 0), right('7', 0), right(7, 0)], options)).toEqual([])
  })

  test.each([{}, { time: 't', within: 1 }])('it names a side that is empty: %j', (options) => {
    expect(warningsOf([left(1, 0)], options)).toEqual([expect.stringMatching('no right record')])
    expect(warningsOf([right(1, 0)], options)).toEqual([expect.stringMatching('no left record')])
    expect(warningsOf([], options)).toEqual([])
  })

  test('it names a side that has no keys', () => {
    expect(warningsOf([left(1), right(undefined)])[0]).toMatch('every right key is missing')
  })
})

test.each([
  [{}, '"on" is required'],
  [{ on: [] }, 'at least one selector'],
  [{ on: { left: 'a' } }, '"on.right" is required'],
  [{ on: { left: ['a', 'b'], right: 'a' } }, '2 selectors on the left, and 1 on the right'],
  [{ on: 'k', kind: 'right' }, '"kind" cannot be "right"'],
  [{ on: 'k', time: 't' }, '"time" needs "within"'],
  [{ on: 'k', within: 1, idle: 1 }, '"idle" needs "time"'],
])('join refuses %j', (options, message) => {
  expect(thrownBy(() => joining(options)).message).toMatch(message)
})
