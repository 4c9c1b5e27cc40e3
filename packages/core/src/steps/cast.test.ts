import { expect, test } from 'vitest'
import { rejectOf, rowsOf } from '../../../../test/step-fixtures.js'
import { cast, fromSpec } from '../index.js'

const to = (target: unknown) => fromSpec([{ cast: { v: target } }])
const format = (spelling: string) => ({ type: 'date', format: spelling })

test.each<[unknown, unknown, unknown]>([
  ['number', ' -1.5e3 ', -1500],
  ['number', 5n, 5],
  ['number', null, null],
  ['string', 2n ** 64n, '18446744073709551616'],
  ['string', new Date(0), '1970-01-01T00:00:00.000Z'],
  ['boolean', 'TRUE', true],
  ['boolean', 0, false],
])('to %s from %o', (target, value, expected) => {
  expect(rowsOf({ v: value }, to(target))).toEqual([{ v: expected }])
})

test.each<[unknown, unknown, string]>([
  ['date', '2024-03-05', '2024-03-05T00:00Z'],
  ['date', '2024-03-05 14:30', '2024-03-05T14:30Z'],
  ['date', '2024-03-05T14:30:00.123456+02:00', '2024-03-05T12:30:00.123Z'],
  ['date', '2024/3/5 2:30 pm', '2024-03-05T14:30Z'],
  ['date', 'Mar 05 2024', '2024-03-05T00:00Z'],
  ['date', 'March 5, 2024 12:15 AM', '2024-03-05T00:15Z'],
  ['date', '5-Mar-2024', '2024-03-05T00:00Z'],
  ['date', 'Tue, 05 Mar 2024 14:30:00 GMT', '2024-03-05T14:30Z'],
  ['date', 1000, '1970-01-01T00:00:01Z'],
  [format('DD/MM/YYYY'), '01/02/2024', '2024-02-01T00:00Z'],
  [format('M/D/YY HH:mm Z'), '1/2/68 03:04 -0100', '2068-01-02T04:04Z'],
  [format('YYYYMMDD'), 20240131, '2024-01-31T00:00Z'],
  [format('serial'), 45356.5, '2024-03-05T12:00Z'],
  [format('X'), '60', '1970-01-01T00:01Z'],
])('to %o from %o', (target, value, expected) => {
  expect(rowsOf({ v: value }, to(target))).toEqual([{ v: new Date(expected) }])
})

test.each<[unknown, unknown, string]>([
  ['number', '', 'expected a number'],
  ['number', '12px', 'expected a number'],
  ['number', true, 'expected a number'],
  ['number', '9007199254740993', 'would lose digits'],
  ['boolean', 'maybe', 'expected true, false'],
  ['string', {}, 'expected text'],
  ['date', '01/02/2024', 'give a format, such as "DD/MM/YYYY" or "MM/DD/YYYY"'],
  ['date', '31.01.2024', 'is not guessed'],
  ['date', '2023-02-29', 'expected a date'],
  ['date', 45356, 'give the format "serial"'],
  ['date', 1709596800, 'give the format "X"'],
  ['date', 'item 5', 'expected a date'],
  [format('DD.MM.YYYY'), '31.04.2024', 'a date as DD.MM.YYYY'],
])('to %o rejects %o', (target, value, message) => {
  expect(rejectOf({ v: value }, to(target)).message).toMatch(message)
})

test('names the very item that failed', () => {
  expect(rejectOf({ xs: ['1', 'x'] }, cast({ 'xs[*]': 'number' })).path).toBe('xs[1]')
})
