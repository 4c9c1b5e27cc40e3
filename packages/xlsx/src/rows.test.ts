import { aggregate } from '@keyfold/core'
import { describe, expect, test } from 'vitest'
import { scratchFolder } from '../../../test/files.js'
import { readAll } from '../../../test/plugins.js'
import { table } from '../../../test/workbooks.js'

const { file } = scratchFolder()
const read = (bytes: Uint8Array, options = {}) => readAll(file('book.xlsx', bytes), options)
const formula = (text: string, value: number) => `<c><f>${text}</f><v>${value}</v></c>`
const at = (address: string) => `<c r="${address}" t="str"><v>x</v></c>`

/** More records than the sample holds. */
const many = Array.from({ length: 2500 }, (_, n) => ['a', n + 10])
const header = ['k', 'n']

describe('merged cells', () => {
  test('hold for each row that they reach down to, and no further', async () => {
    const bytes = table([header, ['a', 1], [null, 2], [], ['hidden', 3], [null, 4]], ['A2:A5'])
    const { records, warnings } = await read(bytes)
    expect(records.map(Object.values)).toEqual([
      ['a', 1],
      ['a', 2],
      ['a', 3],
      [null, 4],
    ])
    expect(warnings).toEqual([])
  })

  test('make no record of their own, and stay in their first column', async () => {
    const bytes = table(
      [['k', 'j', 'l'], ['a', null, 'b'], [], ['c', 'd', 'e']],
      ['A2:B3', 'C2:C3'],
    )
    expect((await read(bytes)).records.map(Object.values)).toEqual([
      ['a', null, 'b'],
      ['c', 'd', 'e'],
    ])
  })

  test('reach across batches', async () => {
    const bytes = table([header, ['b', 1], ...many.map(([, n]) => [null, n])], ['A2:A2502'])
    expect(new Set((await read(bytes)).records.map(({ k }) => k))).toEqual(new Set(['b']))
  })

  test.each([
    [5, {}],
    [5, { n: 'number' }],
    [5, { n: 'decimal' }],
    ['$5', { n: 'number' }],
  ])('warn of %j with the types %j, as a sum would count it for each row', async (cell, type) => {
    const bytes = table([header, ['a', cell], ['b']], ['B2:B3'])
    expect((await read(bytes, { type })).warnings).toEqual([
      expect.stringMatching(/row 3: .* 5 merged down from row 2.*`type: {"n":"text"}`/),
    ])
    expect((await read(bytes, { type: { n: 'text' } })).warnings).toEqual([])
  })

  test('in the header show that it has a second row', async () => {
    const rows = [
      ['k', 'j', 'sales'],
      [null, null, 2023, 2024],
      ['a', 'b', 1, 2],
      ['c', 'd', 3, 4],
    ]
    const bytes = table(rows, ['A1:A2', 'B1:B2', 'C1:D1'])
    expect((await read(bytes)).warnings).toEqual([
      expect.stringMatching(/row 2: .* second line of the header.*`skipLines: 2`/),
    ])
    const { records, warnings } = await read(bytes, { skipLines: 2, names: ['k', 'j', 'x', 'y'] })
    expect([records.map(Object.values), warnings]).toEqual([rows.slice(2), []])
  })

  test('beside the whole table are no second row of its header', async () => {
    const bytes = table(
      [
        [...header, 'draft'],
        ['a', 1],
        ['b', 2],
      ],
      ['C1:C3'],
    )
    expect((await read(bytes)).warnings).toEqual([])
  })
})

describe('columns', () => {
  const indented = [
    [null, ...header],
    [null, 'a', 1],
    [null, 'b', 2],
  ]

  test.each([
    [indented, {}, ['k', 'n']],
    [[['Report'], [], ...indented], {}, ['k', 'n']],
    [indented, { header: false }, ['column_2', 'column_3']],
    [indented.slice(1), { names: ['x', 'y'] }, ['x', 'y']],
    [indented.slice(1), { names: ['w', 'x', 'y'] }, ['w', 'x', 'y']],
  ])(
    'a table that starts in column B has no empty first one (%#)',
    async (rows, options, names) => {
      const { records } = await read(table(rows), options)
      expect(Object.keys(records.at(-1))).toEqual(names)
      expect(Object.values(records.at(-1)).slice(-2)).toEqual(['b', 2])
    },
  )

  test('a stray cell adds one', async () => {
    const { records } = await read(table([header, ['a', 1, at('XFD2')], ['b', 2]]))
    expect(records).toEqual([
      { k: 'a', n: 1, column_16384: 'x' },
      { k: 'b', n: 2, column_16384: null },
    ])
  })

  test('a late stray cell adds one to its own record, with a warning', async () => {
    const { records, warnings } = await read(
      table([header, ...many, ['a', 1, at('Z2502')], ['b', 2]]),
    )
    expect(records.slice(-2)).toEqual([
      { k: 'a', n: 1, column_26: 'x' },
      { k: 'b', n: 2 },
    ])
    expect(warnings).toEqual([
      expect.stringContaining('row 2502: the row has a cell under no name'),
    ])
  })

  test('so does a late cell to the left of the table', async () => {
    const rows = [header, ...many].map((row) => [null, ...row])
    const { records } = await read(table([...rows, ['x', 'a', 1]]))
    expect(records.at(-1)).toEqual({ k: 'a', n: 1, column_1: 'x' })
  })

  const day = '<c s="5"><v>45356</v></c>'
  const column = (cells: unknown[]) => table([header, ...cells.map((cell) => ['a', cell])])

  test.each([
    [
      [1001, '1001'],
      'row 3: the column "n" mixes numbers',
      { type: { n: 'number' } },
      [1001, 1001],
    ],
    [
      ['1001', 1001],
      'row 2: the column "n" mixes numbers',
      { type: { n: 'text' } },
      ['1001', '1001'],
    ],
    [['3', '12'], 'stored as text', { type: { n: 'number' } }, [3, 12]],
    [['$1.50', '$2.50'], 'stored as text', { type: { n: 'number' } }, [1.5, 2.5]],
    [['1.250,5'], '`decimal: ","`', { type: { n: 'number' }, decimal: ',' }, [1250.5]],
    [
      [day, '2024-03-05'],
      'row 3: the column "n" mixes dates',
      { type: { n: 'text' } },
      ['2024-03-05', '2024-03-05'],
    ],
    [
      [day, 45356, day],
      'has dates, but 45356',
      { type: { n: 'text' } },
      ['2024-03-05', '45356', '2024-03-05'],
    ],
    [['n/a', 1, 2], '`null: "n/a"`', { null: 'n/a' }, [null, 1, 2]],
  ])('%j gets a warning, whose advice works', async (cells, message, options, values) => {
    expect((await read(column(cells))).warnings).toEqual([expect.stringContaining(message)])
    const { records, warnings } = await read(column(cells), options)
    expect([records.map(({ n }) => n), warnings]).toEqual([values, []])
  })

  test.each([
    [['00501', '7']],
    [['10001', '94103']],
    [['red', 'blue', 7]],
    [['2024-01-05', '1/2']],
    [[day, 'open', null]],
  ])('%j gets none', async (cells) =>
    expect((await read(column(cells), { header: true })).warnings).toEqual([]),
  )

  test('a decimal has the digits that the sheet shows, and a large one keeps its cents', async () => {
    const bytes = column([3 * 1.1, 0.1 + 0.2, 1234.5678, 99999999999999.98])
    const { records } = await read(bytes, { type: { n: 'decimal' } })
    expect(records.map(({ n }) => String(n))).toEqual([
      '3.3',
      '0.3',
      '1234.5678',
      '99999999999999.98',
    ])
  })

  test('one that no step reads gets none', async () => {
    const onlyFor = aggregate({ by: 'k', fields: {} })
    expect((await read(column([1, '1']), { onlyFor })).warnings).toEqual([])
  })
})

describe('totals', () => {
  const around = (row: unknown[]) => table([header, ['a', 10], ['b', 20], row, ['c', 5]])

  test.each([
    [['Yhteensä', formula('SUBTOTAL(9,B2:B3)', 30)]],
    [[null, formula('SUM($B$2:B3)', 30)]],
    [['North total', 30]],
  ])('%j among the records is pointed out', async (row) => {
    expect((await read(around(row))).warnings).toEqual([
      expect.stringContaining('row 4: this looks like a row of subtotals'),
    ])
  })

  test.each([
    [['Total Recall', 7]],
    [['c', 30]],
    [['c', formula('SUM(C4:F4)', 1)]],
    [['c', formula('SUM(C$2:C4)', 1)]],
  ])('%j is a record', async (row) => expect((await read(around(row))).warnings).toEqual([]))

  test('the footer of a long sheet is pointed out, and can be left out', async () => {
    const bytes = table([header, ...many, ['Yhteensä', formula('SUM(B2:B2501)', 1)]])
    expect((await read(bytes)).warnings).toEqual([
      expect.stringMatching(/row 2502: .*`skipFooter: 1`/),
    ])
    const { records, warnings } = await read(bytes, { skipFooter: 1 })
    expect([records.map(Object.values), warnings]).toEqual([many, []])
    expect((await read(bytes, { skipFooter: 2401 })).records).toHaveLength(100)
  })
})
