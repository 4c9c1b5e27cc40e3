import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { byHand, expectEveryWay } from '../../../../test/stateful-runs.js'
import { fromSpec } from '../index.js'

const counting = (window: object, by?: string) =>
  fromSpec([{ aggregate: { by, window, fields: { n: 'count' } } }])
const counts = (rows: any[]) => rows.map(({ n }) => n)

describe('early', () => {
  test.each([{ time: 't', size: 50 }, { time: 't', gap: 50 }, { count: 9 }])(
    'emits what has changed, on the beat, and then the final row: %j',
    (window) => {
      const hand = byHand(counting({ ...window, early: 10 }, 'k'))
      const brief = (rows: any[]) => rows.map(({ k, n, isFinal }) => `${k}${n} ${isFinal}`)
      hand.wait(3)
      hand.send({ k: 'a', t: 0 }, { k: 'b', t: 0 })
      expect(hand.wait(6)).toEqual([])
      expect(brief(hand.wait(1))).toEqual(['a1 false', 'b1 false'])
      expect(hand.wait(100)).toEqual([])
      hand.send({ k: 'b', t: 1 })
      hand.restart()
      expect(brief(hand.wait(10))).toEqual(['b2 false'])
      expect(brief(hand.end())).toEqual(['a1 true', 'b2 true'])
    },
  )

  test('an early list does not grow afterwards', () => {
    const hand = byHand(
      fromSpec([{ group: { by: 'k', value: 'v', window: { size: 50, early: 10 } } }]),
    )
    hand.send({ v: 1 })
    const [early] = hand.wait(10)
    hand.send({ v: 2 })
    expect(early.items).toEqual([1])
    expect(hand.wait(40).at(-1)).toMatchObject({ items: [1, 2], isFinal: true })
  })

  test('a window that closes on the beat gives only its final row', () => {
    const hand = byHand(counting({ size: 10, early: 10 }))
    hand.send({})
    expect(hand.wait(50)).toMatchObject([{ isFinal: true }])
  })
})

describe('partitions', () => {
  const events = fc
    .array(fc.tuple(fc.nat(2), fc.integer({ min: -6, max: 12 })), { maxLength: 40, size: 'max' })
    .map((moves) => {
      const times = [0, 0, 0]
      return moves.map(([p, move]) => ({ p, t: (times[p]! += move) }))
    })

  test('the least of their watermarks counts, and never goes back', () => {
    fc.assert(
      fc.property(events, fc.integer({ min: 1, max: 3 }), fc.nat(), (records, count, cut) => {
        const [latest, sizes] = [new Map<number, number>(), new Map<number, number>()]
        let [watermark, rejected] = [-Infinity, 0]
        for (const { p, t } of records) {
          const end = Math.floor(t / 10) * 10 + 10
          if (end <= watermark) rejected++
          else {
            sizes.set(end, (sizes.get(end) ?? 0) + 1)
            latest.set(p, Math.max(t, latest.get(p) ?? t))
            if (latest.size >= count)
              watermark = Math.max(watermark, Math.min(...latest.values()) - 2)
          }
        }
        const rows = [...sizes]
          .sort(([a], [b]) => a - b)
          .map(([end, n]) => ({ n, windowStart: new Date(end - 10), windowEnd: new Date(end) }))
        const step = counting({ time: 't', size: 10, lateness: 2, partitions: { by: 'p', count } })
        expectEveryWay(records, step, cut, { rows, rejected })
      }),
    )
  })

  test.each([{ size: 10 }, { gap: 10 }])(
    'one that is silent, or never seen, is let go after idle: %j',
    (kind) => {
      for (const others of [[{ p: 1, t: 0 }], []]) {
        const hand = byHand(
          counting({ ...kind, time: 't', idle: 100, partitions: { by: 'p', count: 2 } }),
        )
        hand.send(...others, { p: 0, t: 0 })
        hand.wait(99)
        expect(hand.send({ p: 0, t: 50 })).toEqual([])
        expect(counts(hand.wait(1))).toEqual([others.length + 1])
        hand.send({ p: 1, t: 1 })
        expect(hand.rejects[0]!.message).toMatch('its partition was not waited for')
      }
    },
  )
})

describe('the grid', () => {
  function boundsOf(window: object, ...times: unknown[]) {
    const hand = byHand(counting({ time: '$', ...window }))
    const rows = [...hand.send(...times), ...hand.end()]
    const spell = (date: Date) => date.toISOString().slice(0, 16)
    const bounds = rows.map((row) => `${spell(row.windowStart)} ${spell(row.windowEnd)}`)
    return { bounds, warnings: hand.warnings }
  }

  test.each([
    [{ size: '1h', offset: '15m' }, '2024-03-31T00:10Z', '2024-03-30T23:15 2024-03-31T00:15'],
    [{ size: '1h', offset: '-15m' }, '2024-03-31T00:50Z', '2024-03-31T00:45 2024-03-31T01:45'],
    [{ size: '1w', offset: '-1d' }, '2024-03-31T00:10Z', '2024-03-31T00:00 2024-04-07T00:00'],
    [{ size: '1y', offset: '3mo' }, '2024-03-31T00:10Z', '2023-04-01T00:00 2024-04-01T00:00'],
    [{ size: '1mo', offset: '30d' }, '2023-02-15', '2023-01-31T00:00 2023-03-03T00:00'],
    // Six in the morning on both sides of a change of the clocks.
    [
      { size: '1d', offset: '6h', timeZone: 'Europe/Berlin' },
      '2024-03-31T00:10Z',
      '2024-03-30T05:00 2024-03-31T04:00',
    ],
    [
      { size: '1d', timeZone: 'America/New_York' },
      '2024-03-01',
      '2024-03-01T05:00 2024-03-02T05:00',
    ],
    [
      { size: '1d', timeZone: 'Pacific/Kiritimati' },
      '2024-03-01',
      '2024-02-29T10:00 2024-03-01T10:00',
    ],
    // This day had no midnight.
    [
      { size: '1d', timeZone: 'America/Sao_Paulo' },
      '2018-11-04',
      '2018-11-04T03:00 2018-11-05T02:00',
    ],
  ])('%j puts %s in %s', (window, time, expected) => {
    expect(boundsOf(window, time)).toEqual({ bounds: [expected], warnings: [] })
  })

  test.each([
    ['1h', 'Asia/Kolkata', '2024-01-09T23:30 2024-01-10T00:30'],
    ['6h', 'America/New_York', '2024-01-09T23:00 2024-01-10T05:00'],
  ])('windows of %s warn that they ignore %s, and the advice works', (size, timeZone, local) => {
    const { bounds, warnings } = boundsOf({ size, timeZone }, '2024-01-10T00:10Z')
    expect(bounds).toEqual(boundsOf({ size }, '2024-01-10T00:10Z').bounds)
    const [, offset] = /"offset": "(\w+)"/.exec(warnings[0]!)!
    for (const window of [
      { size, offset },
      { size, offset, timeZone },
    ]) {
      expect(boundsOf(window, '2024-01-10T00:10Z')).toEqual({ bounds: [local], warnings: [] })
    }
  })

  test('24 hours are told to be a day', () => {
    expect(boundsOf({ size: '24h', timeZone: 'Asia/Tokyo' }, 0).warnings[0]).toMatch('in days')
  })

  test('a zone that changes nothing gets no warning', () => {
    expect(boundsOf({ size: '1h', timeZone: 'Europe/Berlin' }, 0, 1.7e12).warnings).toEqual([])
  })
})

test('a record that has missed some of its hopping windows counts in the rest, with a warning', () => {
  const hand = byHand(counting({ time: '$', size: 10, every: 5, idle: 100 }))
  hand.send(1)
  expect(counts(hand.wait(100))).toEqual([1, 1])
  expect(hand.warnings).toEqual([])
  expect(hand.send(6, 16, 12)).toMatchObject([{ n: 1, windowStart: new Date(5) }])
  expect(hand.warnings).toEqual([
    expect.stringMatching('raise "idle"'),
    expect.stringMatching('raise "lateness"'),
  ])
  expect(hand.rejects).toEqual([])
})

test.each([
  [{ size: 1, partitions: { by: 'p' } }, 'needs "time"'],
  [{ gap: 1, offset: 1 }, '"window.offset" cannot be combined with "gap"'],
  [{ size: '1d', offset: '1mo' }, 'in months only for windows of months'],
  [{ size: 1, early: 0 }, '"window.early" must be longer than zero'],
])('a window refuses %j', (window, message) => {
  expect(() => counting(window)).toThrow(message)
})
