import { dateOf, isoText, toJsonText } from '@keyfold/core/internal'
import { describe, expect, test } from 'vitest'
import { expr } from '../expr.js'
import { FUNCTIONS } from '../functions/table.js'

const ARGUMENTS = [
  't',
  '1',
  '"-"',
  '/\\d+/',
  '"2024-03"',
  '"2024-03-01"',
  '"America/New_York"',
  '"month"',
  '"YYYY-MM-DD HH:mm Z"',
  'null',
  '[t, "2024-03-01"]',
]

const lists = (length: number): string[][] =>
  length === 0 ? [[]] : lists(length - 1).flatMap((rest) => ARGUMENTS.map((one) => [one, ...rest]))

const calls = [...FUNCTIONS].flatMap(([name, { parameters }]) =>
  [1, 2, 3]
    .filter((count) => count <= Math.max(2, parameters.length))
    .flatMap(lists)
    .filter((list) => list.some((argument) => /\bt\b/.test(argument)))
    .map((list) => `${name}(${list.join(', ')})`),
)

const operations = ['==', '!=', '<', '<=', '>', '>=', '+', '??'].flatMap((operator) =>
  ['text', '"2024-03"', '"2024-03-01"', '"2024-03-01T09:30Z"', 'date(text)', '" x"'].flatMap(
    (other) => [`t ${operator} ${other}`, `${other} ${operator} t`],
  ),
)

const others = ['`${t}!`', '{ "2024-03-01": 1 }[t]', '[t] == [text]', '{ t } == { t: text }', '!t']

/** Most of the calls are refused, or reject ISO text. */
function attempt<Result>(act: () => Result): Result | undefined {
  try {
    return act()
  } catch {
    return undefined
  }
}

const expressions = [...calls, ...operations, ...others].flatMap((text) => {
  const compute = attempt(() => expr(text))
  return compute === undefined ? [] : { text, compute }
})

describe.each([
  ['2024-03-01', dateOf(Date.UTC(2024, 2, 1), 'day')],
  ['2024-03-01T09:30:00', dateOf(Date.UTC(2024, 2, 1, 9, 30), 'wall-clock')],
  ['2024-03-01T00:00:00.000123', dateOf(Date.UTC(2024, 2, 1), 'wall-clock', '123')],
])('%s as a date without a zone', (text, date) => {
  test('gives what its ISO text gives, in every function and operator', () => {
    let compared = 0
    for (const { text: written, compute } of expressions) {
      // A date that is made from text ends at its milliseconds.
      const resultFor = (t: unknown) =>
        attempt(() => toJsonText(compute({ t, text })).replaceAll('.000123Z', '.000Z'))
      const wanted = resultFor(text)
      if (wanted === undefined) continue
      expect(resultFor(date), written).toBe(wanted)
      compared++
    }
    expect(compared).toBeGreaterThan(300)
  })
})

test('a day that is moved has no zone either', () => {
  const t = dateOf(Date.UTC(2024, 1, 29), 'day')
  const moved = expr<Date[]>('[t + 86400000, t - 3600000]')({ t })
  expect(moved.map(isoText)).toEqual(['2024-03-01', '2024-02-28T23:00:00'])
  expect(expr('[month(t + 86400000, "America/New_York"), t + 5000 - t]')({ t })).toEqual([3, 5000])
})
