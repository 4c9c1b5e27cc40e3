import { parse } from 'yaml'
import { expect, test } from 'vitest'
import { hosts } from '../../../../test/hosts/hosts.js'
import { byHand } from '../../../../test/stateful-runs.js'
import { outcome, range } from '../../../../test/support.js'
import { agg, aggregate, fromSpec } from '../index.js'

const MARCH = 1_709_287_200
const fields = { n: 'count' }
const lateness = 'forever'
const hourly = { aggregate: { window: { time: 't', size: '1h', lateness }, fields } }
const at = (...times: unknown[]) => times.map((t) => ({ t }))

/** The cast step that a warning recommends. */
const adviceIn = (warning: string): object => parse(/\{ cast: .* \}/.exec(warning)![0]) as object

test.each(Object.entries(hosts))('%s warns once of epoch seconds', async (_, host) => {
  const warnings: string[] = []
  const onWarning = (text: string) => warnings.push(text)
  await host(at(MARCH, MARCH + 1), fromSpec([hourly]), { onWarning })
  expect(warnings).toEqual([
    'aggregate: the time "t" holds numbers such as 1709287200, which look like epoch seconds, but are read as milliseconds and land in the year 1970; put { cast: { "t": { type: "date", format: "X" } } } first, or with the format "x" if milliseconds are meant',
  ])
})

test.each([
  hourly,
  { aggregate: { fields, window: { time: 't', gap: '1h' } } },
  { aggregate: { window: { time: 't', size: '1d', timeZone: 'Asia/Tokyo' }, fields } },
  { perGroup: { window: { time: 't', size: '1h' }, step: [{ aggregate: { fields } }] } },
  { perGroup: { by: 't', step: [hourly] } },
])('the cast that it names settles %j', (step) => {
  for (const records of [at(MARCH, MARCH + 0.5), at(BigInt(MARCH)), at(20_240_301, 20_240_302)]) {
    const { warnings } = outcome(records, fromSpec([step]))
    expect(warnings).toHaveLength(1)
    const mended = outcome(records, fromSpec([adviceIn(warnings[0]!), step]))
    expect(mended).toMatchObject({ warnings: [], rejects: [] })
    expect(mended.rows[0].windowStart.getUTCFullYear()).toBe(2024)

    const meant = outcome(records, fromSpec([{ cast: { t: { type: 'date', format: 'x' } } }, step]))
    expect(meant).toMatchObject({ warnings: [], rejects: [] })
    expect(meant.rows[0].windowStart.getUTCFullYear()).toBeLessThan(1971)
  }
})

test('the cast for YYYYMMDD keeps the day in the zone of the windows', () => {
  const window = { time: 't', size: '1d', timeZone: 'America/New_York' }
  const step = { aggregate: { window, fields } }
  const { warnings } = outcome(at(20_240_301), fromSpec([step]))
  const mended = outcome(at(20_240_301), fromSpec([adviceIn(warnings[0]!), step]))
  expect(mended.rows[0].windowStart).toEqual(new Date('2024-03-01T00:00-05:00'))
})

test('a join names the cast for each side', () => {
  const records = [
    { left: { k: 1, t: MARCH } },
    { right: { k: 1, 'paid.at': MARCH + 30 } },
    { right: { k: 1, 'paid.at': MARCH + 3600 } },
  ]
  const step = { join: { on: 'k', time: { left: 't', right: '["paid.at"]' }, within: '1m' } }
  const { rows, warnings } = outcome(records, fromSpec([step]))
  expect([rows.length, warnings.length]).toEqual([2, 2])
  const mended = outcome(records, fromSpec([...warnings.map(adviceIn), step]))
  expect([mended.rows.length, mended.warnings]).toEqual([1, []])
})

test('a stream is warned at its first record, also where a function gives the time', () => {
  const window = { time: ({ t }: { t: number }) => t, size: '1h' } as const
  const hand = byHand(aggregate({ window, fields: { n: agg.count() } }))
  hand.send({ t: MARCH })
  expect(hand.warnings).toEqual([expect.stringContaining('multiply them by 1000')])
})

test('times that count up from 0 may go on after a restart, and on the other side of a join', () => {
  const counted = at(...range(3000).map((n) => n * 100_001))
  const hand = byHand(fromSpec([hourly]))
  hand.send(...counted.slice(0, 2000))
  hand.restart()
  hand.send(...counted.slice(2000))
  expect(hand.warnings).toEqual([])

  const sided = counted.map((item, n) => (n < 2000 ? { left: item } : { right: item }))
  const step = fromSpec([{ join: { on: 't', time: 't', within: 5, kind: 'full' } }])
  expect(outcome(sided, step).warnings.filter((text) => text.includes('epoch'))).toEqual([])
})

test.each([
  [[0, MARCH], 'epoch seconds'],
  [[12, MARCH], 'epoch seconds'],
  [[1_700_000_000], 'epoch seconds'],
  [[1_800_000_000, 1_800_000_060], 'epoch seconds'],
  [[631_152_000], 'epoch seconds'],
  [[MARCH * 1000, MARCH], 'epoch seconds'],
  [[MARCH * 1e6], 'divide them by 1000'],
])('%j is doubted', (times, text) => {
  expect(outcome(at(...times), fromSpec([hourly])).warnings).toEqual([
    expect.stringContaining(text),
  ])
})

test.each([
  [[0, 5, 1000, 30_000, 86_400_000]],
  [[-1, 5, 1e9]],
  [[2 * 86_400_000, 20 * 86_400_000]],
  [[1001, 3_000_001, 20_240_301, 900_000_001, MARCH]],
  [[MARCH * 1000, Date.UTC(9999, 11, 31), 8e15]],
  [[MARCH * 1000, -MARCH * 1000]],
  [[new Date(MARCH), '1970-01-20T18:48:07Z']],
])('%j is not', (times) => {
  expect(outcome(at(...times), fromSpec([hourly])).warnings).toEqual([])
})
