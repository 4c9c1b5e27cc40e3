import fc from 'fast-check'
import { expect, test } from 'vitest'
import { deserialize, serialize } from '../codec/codec.js'
import { fromSpec, orderBy, run, unique, where } from '../index.js'
import { dateOf, isoText } from './date-details.js'

const MARCH = Date.UTC(2024, 2, 1)
const DATES = [
  [dateOf(MARCH, 'day'), '2024-03-01'],
  [dateOf(MARCH, 'wall-clock'), '2024-03-01T00:00:00'],
  [dateOf(MARCH + 5_400_250, 'wall-clock'), '2024-03-01T01:30:00.250'],
  [dateOf(MARCH, 'wall-clock', '000010'), '2024-03-01T00:00:00.000000010'],
  [dateOf(MARCH, 'instant', '5'), '2024-03-01T00:00:00.000500Z'],
  [dateOf(MARCH, 'instant'), '2024-03-01T00:00:00.000Z'],
] as const

test.each(DATES)('%o is a Date that is written and saved as %s', (date, text) => {
  expect(date).toStrictEqual(new Date(date.getTime()))
  expect(isoText(date)).toBe(text)
  expect(isoText(deserialize(serialize(date)) as Date)).toBe(text)
})

test('the text of any time is that of toISOString, without what it does not say', () => {
  fc.assert(
    fc.property(
      fc.date({ noInvalidDate: true }),
      fc.integer({ min: -4e13, max: 4e13 }),
      (far, near) => {
        for (const time of [far.getTime(), near]) {
          const expected = new Date(time).toISOString().replace(/(\.000)?Z/, '')
          expect(isoText(dateOf(time, 'wall-clock'))).toBe(expected)
        }
      },
    ),
  )
})

const timeZone = 'America/New_York'

test.each([
  { aggregate: { window: { time: 'at', size: '1mo', timeZone }, fields: { n: 'count' } } },
  { aggregate: { window: { time: 'at', size: '1h' }, fields: { n: 'count' } } },
  { cast: { at: { type: 'date', timeZone } } },
  { cast: { at: 'string' } },
])('%j treats each as it treats its ISO text', (spec) => {
  const rowsFor = (at: unknown) => run([{ at }], fromSpec([spec]), { onWarning() {} })
  for (const [date, text] of DATES) expect(rowsFor(date), text).toEqual(rowsFor(text))
})

test('digits below the millisecond count in keys, in order and in conditions', () => {
  const records = ['002', '', '001', '002'].map((finer, n) => ({
    n,
    at: dateOf(MARCH, 'instant', finer),
  }))
  const numbers = (rows: { n: number }[]) => rows.map(({ n }) => n)
  expect(numbers(run(records, unique({ by: 'at' })))).toEqual([0, 1, 2])
  expect(numbers(run(records, orderBy('at')))).toEqual([1, 2, 0, 3])
  expect(numbers(run(records, where({ at: '2024-03-01T00:00:00.000001Z' })))).toEqual([2])
  expect(numbers(run(records, where({ at: { gt: '2024-03-01T00:00:00.000001Z' } })))).toEqual([
    0, 3,
  ])
})
