import { Temporal } from '@js-temporal/polyfill'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import { agg, aggregate, cast, run, where } from '../index.js'
import { readOrder } from '../key/order.js'
import { watchingOrder } from '../watch/text-order.js'
import { toTime, toWindowTime } from './time.js'
import { readZone } from './zone.js'

test.each([
  ['2016-12-31T23:59:60Z', '2016-12-31T23:59:59.999Z'],
  ['2017-01-01T05:29:60.5+05:30', '2016-12-31T23:59:59.999Z'],
  ['2016-12-31T24:00', '2017-01-01T00:00:00.000Z'],
  ['20161231T120000Z', '2016-12-31T12:00:00.000Z'],
  ['20161231T1200-0130', '2016-12-31T13:30:00.000Z'],
  ['2024-01-01T09:00:00+09:00[Asia/Tokyo]', '2024-01-01T00:00:00.000Z'],
])('%s is %s', (text, iso) => {
  expect(toTime(text)).toBe(Date.parse(iso))
})

test.each([
  '20161231',
  '2016-12-31T24:01',
  '2016-12-31T12:30:60Z',
  '2023-02-29T00:00:00Z',
  '2024-01-01T09:00:00[Asia/Tokyo]',
])('%s is no time', (text) => {
  expect(toTime(text)).toBeUndefined()
})

test('the usual form is read as every other is', () => {
  fc.assert(
    fc.property(
      fc.date({ min: new Date(-7e13), max: new Date(3e14), noInvalidDate: true }),
      (date) => {
        const text = date.toISOString()
        expect(toTime(text)).toBe(date.getTime())
        expect(toTime(text.replace('Z', '999-03:30'))).toBe(date.getTime() + 210 * 60_000)
        expect(toTime(text.replace(/\.\d+/, ''))).toBe(Math.floor(date.getTime() / 1000) * 1000)
      },
    ),
  )
})

test.each(['Europe/Oslo', 'Australia/Lord_Howe', 'America/Sao_Paulo', 'Pacific/Apia'])(
  'local times in %s are read as Temporal reads them',
  (name) => {
    const zone = readZone(name)
    let change = Temporal.ZonedDateTime.from(`2011-01-01[${name}]`)
    for (let count = 0; count < 4; count++) {
      change = change.getTimeZoneTransition('next')!
      for (const minutes of [-1500, -90, -61, -30, -1, 0, 1, 30, 61, 90, 1500]) {
        const local = change.toPlainDateTime().add({ minutes })
        expect(toTime(local.toString(), zone)).toBe(local.toZonedDateTime(name).epochMilliseconds)
      }
    }
  },
)

test('a window reads only a bare date in its zone', () => {
  const zone = readZone('America/New_York')
  expect(toWindowTime('2024-03-01', zone)).toBe(Date.parse('2024-03-01T05:00Z'))
  expect(toWindowTime(Temporal.PlainDate.from('2024-03-01'), zone)).toBe(
    Date.parse('2024-03-01T05:00Z'),
  )
  expect(toWindowTime('2024-03-01 00:00', zone)).toBe(Date.parse('2024-03-01T00:00Z'))
})

test('an abbreviation is refused, unless IANA has that name', () => {
  for (const name of ['BST', 'ist', 'PST']) expect(() => readZone(name)).toThrow('ambiguous')
  expect(readZone('EST').toWall(0)).toBe(-5 * 3_600_000)
})

test.each([
  ['2024-07-01 12:00', undefined, '2024-07-01T10:00Z'],
  ['2024-07-01 12:00Z', undefined, '2024-07-01T12:00Z'],
  ['5 Jan 2024', undefined, '2024-01-04T23:00Z'],
  ['01.07.2024 12:00', 'DD.MM.YYYY HH:mm', '2024-07-01T10:00Z'],
  [45474.5, 'serial', '2024-07-01T10:00Z'],
  [1719835200, 'X', '2024-07-01T12:00Z'],
])('cast reads %j in a zone', (t, format, iso) => {
  const step = cast({ t: { type: 'date', format, timeZone: 'Europe/Oslo' } })
  expect(run([{ t }], step)).toEqual([{ t: new Date(iso) }])
})

test('ISO text compares as the time it spells, to its last digit', () => {
  const ladder = [
    ['2024-01-01T01:00:00+05:00'],
    ['2024-01-01', '2024-01-01T00:00:00Z', '2023-12-31T24:00:00Z', '20240101T010000+01'],
    ['2024-01-01T00:00:00.000001Z'],
    ['2024-01-01T00:00:00.00001Z', '2024-01-01T01:00:00.000010+01:00'],
    ['2024-01-01T00:00:00.500Z', '2024-01-01 00:00:00.5'],
    ['2023-12-31T23:00:00-05:00'],
  ]
  const all = ladder.flat()
  ladder.forEach((equals, rung) => {
    for (const bound of equals) {
      expect(run(all, where({ $: bound }))).toEqual(equals)
      expect(run(all, where({ $: { in: [bound, 'x'] } }))).toEqual(equals)
      expect(run(all, where({ $: { gte: bound } }))).toEqual(ladder.slice(rung).flat())
    }
    const fields = { min: agg.min('$'), max: agg.max('$') }
    expect(run(ladder.slice(0, rung + 1).flat(), aggregate({ fields }))).toEqual([
      { min: all[0], max: equals[0] },
    ])
  })
  expect(run(all, where({ $: { lt: new Date('2024-01-01') } }))).toEqual(ladder[0])
})

test('other text still compares as text, and min and max refuse it', () => {
  expect(run(['2023-12', '2024-02'], where({ $: { gt: '2024-01-01' } }))).toEqual(['2024-02'])
  expect(outcome(['2024-02-30'], aggregate({ fields: { m: agg.max('$') } })).rejects).toHaveLength(
    1,
  )
})

test.each([
  [['01/02/2024', '15/01/2024'], 'with a format'],
  [['15.01.2024', '15.01.2024'], undefined],
  [['5%', '10%'], 'number(replace('],
  [['950', '1,234.50'], 'number(replace('],
  [['15%', '10.5%'], undefined],
  [['10.200', null, '2.100'], 'numbers as text, such as "10.200" and "2.100"'],
  [['-1', '-2'], 'cast it to number'],
  [['2024-01-01T01:00:00+05:00', '2024-01-01T00:00:00Z'], 'cast it to date'],
  [['2024-01-01T00:00:00.5Z', '2024-01-01T00:00:00Z'], 'cast it to date'],
  [['00501', '10001'], undefined],
  [['10', '9', 'many'], undefined],
  [[10, 9], undefined],
  [['2024-01-01T00:00:00Z', '2023-01-01T00:00:00Z'], undefined],
])('sorting %j raises the doubt %j, however it is cut', (values, doubt) => {
  for (let cut = 0; cut < values.length; cut++) {
    const open = () => watchingOrder(readOrder('order', 'v'))()[0]!
    const merged = open()
    for (const piece of [values.slice(0, cut), values.slice(cut)]) {
      const watcher = open()
      for (const v of piece) watcher.see({ v })
      merged.merge(watcher.save())
    }
    expect(merged.doubt()?.text).toEqual(doubt && expect.stringContaining(doubt))
  }
})
