import stringWidth from 'string-width'
import { expect, test } from 'vitest'
import { range } from '../../../../../test/support.js'
import { TableWriter } from './table-writer.js'

async function shown(rows: unknown[], width?: number, bars?: string) {
  let text = ''
  const sink = {
    write: async (piece: unknown) => void (text += piece),
    end: async () => {},
    abort() {},
  }
  const table = new TableWriter(sink, { width, emphasize: String }, bars)
  await table.write(rows)
  await table.end()
  return text.split('\n').slice(0, -1)
}

test('it is aligned by display width, and holds no control character', async () => {
  expect(
    await shown([
      { name: '東京', n: 5 },
      { name: 'a\u001b[2J\n', n: 100 },
    ]),
  ).toEqual(['name            n', '────────────  ───', '東京            5', 'a\\u001b[2J\\n  100'])
})

test('text is cut to fit, and never a number or a time', async () => {
  expect(await shown([{ at: new Date(0), says: 'x'.repeat(99), n: 10n ** 14n }], 56)).toEqual([
    'at                        says                         n',
    '────────────────────────  ─────────────  ───────────────',
    '1970-01-01T00:00:00.000Z  xxxxxxxxxxxx…  100000000000000',
  ])
})

test('rows that cannot fit have a line for each field', async () => {
  expect(
    await shown([{ first: 'x'.repeat(30), second: 'y'.repeat(12) }, { second: 2 }], 20),
  ).toEqual([
    '── row 1 ───────────',
    'first   xxxxxxxxxxx…',
    'second  yyyyyyyyyyyy',
    '── row 2 ───────────',
    'second  2',
  ])
})

test('no line is wider than the terminal', async () => {
  const rows = range(3).map((n) => ({
    名前: '東京'.repeat(9 * n),
    n: 50 - 40 * n,
    note: 'é'.repeat(30),
  }))
  for (const width of range(100).map((n) => n + 16)) {
    const lines = await shown(rows, width, 'n')
    expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(width)
  }
})

test('bars start at zero, go both ways, and show the smallest value', async () => {
  const rows = [-2, 8, 4.5, 0.001, 0, null].map((n) => ({ n }))
  expect((await shown(rows, 17, 'n')).slice(2)).toEqual([
    '   -2  ██',
    '    8    ████████',
    '  4.5    ████▌',
    '0.001    ▏',
    '    0',
    '',
  ])
})

test('rows without fields do not vanish', async () => {
  expect(await shown([{}, {}])).toEqual(['{}', '{}'])
})
