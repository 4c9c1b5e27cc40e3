import fc from 'fast-check'
import { expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import { fromSpec } from '../index.js'

interface Event {
  id: number
  k: string
  t: number
}
interface Open {
  k: string
  start: number
  end: number
  ids: number[]
}

const events = fc
  .array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.integer({ min: -25, max: 25 })), {
    maxLength: 40,
    size: 'max',
  })
  .map((drawn) => drawn.map(([k, jitter], id): Event => ({ id, k, t: id * 4 - 50 + jitter })))

function windowsOf(records: unknown[], window: object) {
  const { rows, rejects } = outcome(
    records,
    fromSpec([{ group: { by: 'k', value: 'id', window: { time: 't', ...window } } }]),
  )
  const windows = rows.map(({ k, windowStart, windowEnd, items }): Open => ({
    k,
    start: +windowStart,
    end: +windowEnd,
    ids: items,
  }))
  return { windows, rejects }
}

/** Keeps every window in one list, and looks through all of it for each record. */
function simulate(
  input: Event[],
  lateness: number,
  place: (event: Event, open: Open[], emitted: Open[], watermark: number) => boolean,
) {
  const [open, emitted, late] = [[] as Open[], [] as Open[], [] as Event[]]
  let watermark = -Infinity
  const emitThrough = (time: number) => {
    const due = open
      .filter(({ end }) => end <= time)
      .sort((a, b) => a.end - b.end || Math.min(...a.ids) - Math.min(...b.ids))
    for (const window of due) emitted.push(...open.splice(open.indexOf(window), 1))
  }
  for (const event of input) {
    if (place(event, open, emitted, watermark))
      emitThrough((watermark = Math.max(watermark, event.t - lateness)))
    else late.push(event)
  }
  emitThrough(Infinity)
  return { emitted, late }
}

test('tumbling and hopping windows equal a naive model on out-of-order input', () => {
  fc.assert(
    fc.property(
      events,
      fc.integer({ min: 1, max: 12 }),
      fc.nat(20),
      fc.nat(30),
      (input, every, overlap, lateness) => {
        const size = every + overlap
        const { emitted, late } = simulate(input, lateness, ({ id, k, t }, open, _, watermark) => {
          let isPlaced = false
          for (
            let start = Math.floor(t / every) * every;
            start + size > Math.max(t, watermark);
            start -= every
          ) {
            const window = open.find((each) => each.k === k && each.start === start)
            if (window) window.ids.push(id)
            else open.push({ k, start, end: start + size, ids: [id] })
            isPlaced = true
          }
          return isPlaced
        })
        const { windows, rejects } = windowsOf(input, { size, every, lateness })
        expect(windows).toEqual(emitted)
        expect(rejects.map(({ record }) => record)).toEqual(late)
      },
    ),
    { numRuns: 500 },
  )
})

test('sessions equal a naive model on out-of-order input', () => {
  fc.assert(
    fc.property(events, fc.integer({ min: 1, max: 20 }), fc.nat(40), (input, gap, lateness) => {
      const { emitted, late } = simulate(input, lateness, ({ id, k, t }, open, done, watermark) => {
        const touched = open.filter((each) => each.k === k && each.start < t + gap && t < each.end)
        if (done.some((each) => each.k === k && t < each.end)) return false
        const end = Math.max(t + gap, ...touched.map((each) => each.end))
        if (end <= watermark) return false
        for (const session of touched) open.splice(open.indexOf(session), 1)
        const ids = [...touched.flatMap((each) => each.ids), id].sort((a, b) => a - b)
        return (
          open.push({ k, start: Math.min(t, ...touched.map((each) => each.start)), end, ids }) > 0
        )
      })
      const { windows, rejects } = windowsOf(input, { gap, lateness })
      expect(windows.map((each) => ({ ...each, ids: each.ids.sort((a, b) => a - b) }))).toEqual(
        emitted,
      )
      expect(rejects.map(({ record }) => record)).toEqual(late)
    }),
    { numRuns: 1000 },
  )
})

test.each([
  [
    { size: '1d', timeZone: 'Europe/Berlin' },
    '2024-10-27T12:00Z',
    '2024-10-26T22:00Z',
    '2024-10-27T23:00Z',
  ],
  [
    { size: '1d', timeZone: 'America/Sao_Paulo' },
    '2018-11-04T12:00Z',
    '2018-11-04T03:00Z',
    '2018-11-05T02:00Z',
  ],
  [
    { size: '1d', timeZone: 'America/Sao_Paulo' },
    '2019-02-17T02:30Z',
    '2019-02-16T02:00Z',
    '2019-02-17T03:00Z',
  ],
  [
    { size: '1d', timeZone: 'America/Havana' },
    '2023-11-05T04:30Z',
    '2023-11-05T04:00Z',
    '2023-11-06T05:00Z',
  ],
  [
    { size: '1d', timeZone: 'Asia/Kolkata' },
    '2024-01-01T19:00Z',
    '2024-01-01T18:30Z',
    '2024-01-02T18:30Z',
  ],
  [
    { size: '1d', timeZone: 'Pacific/Apia' },
    '2011-12-30T09:00Z',
    '2011-12-29T10:00Z',
    '2011-12-30T10:00Z',
  ],
  [{ size: '1w' }, '2024-01-07T23:59Z', '2024-01-01T00:00Z', '2024-01-08T00:00Z'],
  [
    { size: '1mo', timeZone: 'America/New_York' },
    '2024-04-01T03:59Z',
    '2024-03-01T05:00Z',
    '2024-04-01T04:00Z',
  ],
  [{ size: '3mo' }, '1969-11-05T00:00Z', '1969-10-01T00:00Z', '1970-01-01T00:00Z'],
  [{ size: '1y' }, '2024-12-31T23:59Z', '2024-01-01T00:00Z', '2025-01-01T00:00Z'],
  [{ size: '1.5h' }, '2024-01-01 02:00', '2024-01-01T01:30Z', '2024-01-01T03:00Z'],
])('%j holds %s', (window, t, start, end) => {
  expect(windowsOf([{ t }], window).windows).toMatchObject([
    { start: Date.parse(start), end: Date.parse(end) },
  ])
})

test('calendar windows hop by local days', () => {
  const { windows } = windowsOf([{ t: '2024-03-31T12:00Z' }], {
    size: '2d',
    every: '1d',
    timeZone: 'Europe/Berlin',
  })
  expect(windows.map(({ start, end }) => (end - start) / 3_600_000)).toEqual([47, 47])
})

test('a late record is told how to be admitted, and that works', () => {
  const records = [{ t: 65_000 }, { t: 1000 }]
  expect(windowsOf(records, { size: '10s' }).rejects[0]?.message).toMatch(
    'set "lateness" to "65s" or more, or to "forever"',
  )
  for (const lateness of ['65s', 'forever'])
    expect(windowsOf(records, { size: '10s', lateness }).windows).toHaveLength(2)
})

test.each([undefined, 'yesterday', '2024-02-30', NaN, new Date(NaN), 1e300, true])(
  'the time %o is a reject',
  (t) => {
    expect(windowsOf([{ t }], { size: '1s' })).toMatchObject({
      windows: [],
      rejects: [{ code: 'wrong-type', path: 't' }],
    })
  },
)

test('a rejected record does not move the watermark', () => {
  const step = fromSpec([
    { aggregate: { fields: { s: { sum: 'v' } }, window: { time: 't', size: 10 } } },
  ])
  expect(
    outcome(
      [
        { t: 1, v: 1 },
        { t: 99, v: 'bad' },
        { t: 2, v: 2 },
      ],
      step,
    ).rows,
  ).toMatchObject([{ s: 3 }])
})

test('one key can have 400,000 sessions close at once', () => {
  const records = [...Array.from({ length: 400_000 }, (_, n) => n * 100), 1e12]
  const step = fromSpec([
    { aggregate: { fields: {}, window: { time: '$', gap: 10, lateness: 1e9 } } },
    { aggregate: { fields: { n: 'count' } } },
  ])
  expect(outcome(records, step).rows).toEqual([{ n: 400_001 }])
})
