import { agg, aggregate } from '@keyfold/core'
import { expect, test } from 'vitest'
import { read } from '../../../../test/reading.js'
import { readSettings } from '../read-options.js'
import { createTableParser, settleDialects, surveyTable } from './table.js'

async function column(cells: string[], delimiter = ',', options = {}) {
  const rows = cells.map((cell) => `a${delimiter}"${cell}"\n`).join('')
  const { records, warnings } = await read(`id${delimiter}v\n${rows}`, options)
  return { values: records.map(({ v }) => v), warnings }
}

test.each([
  [['0042', '42']],
  [['9007199254740993', '1']],
  [['12345678901234567.5', '1']],
  [['+4930123', '+4940456']],
  [['+1.5551234567', '+1.5557654321']],
  [['12E3', '12000', '7E2']],
  [['192.168.100.200', '172.217.168.142']],
  [['true', 'x']],
])('%j stay text, with no warning', async (cells) => {
  for (const delimiter of ',;') {
    for (const decimal of [undefined, ','].slice(0, cells[0]!.startsWith('192') ? 2 : 1))
      expect(await column(cells, delimiter, { decimal })).toEqual({ values: cells, warnings: [] })
  }
})

test.each([
  [
    ',',
    ['1.50', ' 2 ', '', '1e3', '2E3', '.5', '0.30000000000000004'],
    [1.5, 2, null, 1000, 2000, 0.5, 0.1 + 0.2],
  ],
  [',', ['1.234', '2'], [1.234, 2]],
  [',', ['+5', '-3'], [5, -3]],
  [',', ['1,234,567', '12,345'], [1234567, 12345]],
  [
    ',',
    ['0.10000000000000001', '1.000000000000000056e-01', '9.9597368543036282'],
    [0.1, 0.1, Number('9.9597368543036282')],
  ],
  [';', ['+1.250,50', '-200,25'], [1250.5, -200.25]],
  [';', ['1.200.100.200', '12,5'], [1200100200, 12.5]],
])('between %j, %j are numbers, with no warning', async (delimiter, cells, values) => {
  expect(await column(cells, delimiter)).toEqual({ values, warnings: [] })
})

test.each([
  [
    ['$1,200.50', '(12.50)', '($3)', '5-', '-$2', 'USD 7', '007', '+8', '12,34,567.5', '9.'],
    [1200.5, -12.5, -3, -5, -2, 7, 7, 8, 1234567.5, 9],
  ],
  [
    ['-1.000,00 €', '40,00- €', '2,50 kr', '12,-'],
    [-1000, -40, 2.5, 12],
  ],
  [
    ['675127116845989889', '12E3', '１２．５'],
    [675127116845989889n, 12000, 12.5],
  ],
])('a column that is declared to hold numbers takes %j', async (cells, values) => {
  expect(await column(cells, ';', { type: { v: 'number' } })).toEqual({ values, warnings: [] })
})

test.each(['5 MIO', '12.50 CR', '--5', '(5', '5%', '1-2', 'n/a'])('but not %j', async (cell) => {
  expect(await column(['1', cell], ';', { type: { v: 'number' } })).toEqual({
    values: [1, cell],
    warnings: [expect.stringContaining('does not fit')],
  })
})

test('nulls are null in every column, even where they spell a number', async () => {
  const { records } = await read('a,b\nNA,-999\nx, NA \n"NA",2\n', { null: ['NA', '-999'] })
  expect(records).toEqual([
    { a: null, b: null },
    { a: 'x', b: null },
    { a: null, b: 2 },
  ])
})

test('a number that reads two ways follows another column, or the option', async () => {
  expect(await read('a;b\n1,234;0,5\n')).toEqual({
    records: [{ a: 1.234, b: 0.5 }],
    warnings: [],
    bad: [],
  })
  expect((await read('a;b\n1,234;x\n')).records).toEqual([{ a: '1,234', b: 'x' }])
  expect((await read('a;b\n1,234;x\n', { decimal: '.' })).records).toEqual([{ a: 1234, b: 'x' }])
  expect((await column(['1,5', '2,25'])).values).toEqual([1.5, 2.25])
})

test('given the decimal mark, numbers among words are read', async () => {
  expect((await column(['1.234', 'NA', '1,5'], ';', { decimal: ',' })).values).toEqual([
    1234,
    'NA',
    1.5,
  ])
})

test('cells after the sample that do not fit stay as typed, with one warning', async () => {
  const { records, warnings } = await read(
    `id,n,e\n${'a,1,\n'.repeat(10_001)}b,007,\nc,"1,500",\nd,12E3,\ne,2,7\n`,
  )
  expect(records.slice(-4).map(({ n }) => n)).toEqual(['007', '1,500', '12E3', 2])
  expect(records.at(-1).e).toBe(7)
  expect(warnings).toEqual([expect.stringMatching(/^line 10003: the column "n" .*"007"/)])
})

test('without inference, all is text but the columns that are declared', async () => {
  const { records } = await read('a,b,c,d\n1,,2\n', { infer: false, type: { c: 'number' } })
  expect(records).toEqual([{ a: '1', b: '', c: 2, d: '' }])
})

test('options that have no effect are pointed out', async () => {
  expect((await column(['1'], ';', { decimal: ',', infer: false })).warnings).toEqual([
    expect.stringContaining('`infer: false`'),
  ])
  expect((await column(['1'], ';', { type: { V: 'text' } })).warnings).toEqual([
    expect.stringContaining('did you mean "v"'),
  ])
})

test('only keys are warned of for their spelling, and only if two spellings could meet', async () => {
  const byV = { onlyFor: aggregate({ by: 'v', fields: {} }) }
  const sumOfV = { onlyFor: aggregate({ fields: { sum: agg.sum('v') } }) }
  expect((await column(['2.4', '2.40'], ',', sumOfV)).warnings).toEqual([])
  for (const cells of [
    ['2.50', '3.00'],
    ['4.0', '2.25'],
    ['10', '2.5'],
  ])
    expect((await column(cells, ',', byV)).warnings).toEqual([])
  for (const cells of [
    ['1.9', '1.10'],
    ['4', '4.0'],
    [...Array(10_001).fill('2.50'), '2.5'],
  ])
    expect((await column(cells, ',', byV)).warnings).toEqual([expect.stringContaining('spelling')])
})

test('a column that no step reads gets no warning', async () => {
  expect(
    (await column(['1', 'NA'], ',', { onlyFor: aggregate({ by: 'id', fields: {} }) })).warnings,
  ).toEqual([])
})

/** The batches of several inputs that are settled together. */
function readTogether(texts: string[], parserSettings = {}) {
  const settings = readSettings({})
  const warn = () => {}
  const surveys = texts.map((text) => surveyTable(text, true, 'csv', settings, warn)!)
  return settleDialects(surveys, settings).map((dialect, index) => {
    const parser = createTableParser(
      dialect,
      { ...settings, warn, ...parserSettings },
      { isFirst: true, isLast: true },
    )
    return parser.parse(texts[index]!, true)[Symbol.iterator]().next().value
  })
}

test.each([
  ['text', ['k,v\na,00501\n', 'v,k\n10001,a\n'], ['00501', '10001']],
  ['the decimal mark', ['k;v\na;-3.000\n', 'k;v\na;1,5\n'], [-3000, 1.5]],
  ['signs', ['k,v\na,+5\n', 'k,v\na,-5\n'], [5, -5]],
  ['no mark that one of them disproves', ['k;v\na;1.5\n', 'k;v\na;1,5\n'], [1.5, 1.5]],
  ['no mark across delimiters', ['k,v\na,1.250\n', 'k;v\na;1,5\n'], [1.25, 1.5]],
])('inputs share %s', (_, texts, values) => {
  expect(readTogether(texts).map(({ records }) => records[0].v)).toEqual(values)
})

test('a record whose fields were skipped can be had whole', () => {
  const [batch] = readTogether([`a,b\n${'1,x\n'.repeat(300)}2,"y\nz"\n3,w\n`], { needed: [['a']] })
  expect(batch.records[300]).toEqual({ a: 2 })
  expect(batch.whole(300)).toEqual({ a: 2, b: 'y\nz' })
})

test('a spelling never passes from one row to the next', () => {
  const settings = readSettings({})
  const warn = () => {}
  const [dialect] = settleDialects(
    [surveyTable('v\n1.5\n', true, 'csv', settings, warn)!],
    settings,
  )
  const parserSettings = { ...settings, warn, needed: [['v']], spellingsField: 'spelt' }
  const parser = createTableParser(dialect!, parserSettings, { isFirst: false, isLast: true })
  for (const batch of parser.parse('1e3\n', false)) batch.whole!(0)
  expect([...parser.parse('7\n', true)][0]!.records).toEqual([{ v: 7 }])
})

test('the spellings of numbers are kept where they would be written otherwise', () => {
  const odd = ['1.10', '2.0', '0.00000001', '1e3', '-0', '+5', '0.0', '.5', '0.10000000000000001']
  const usual = ['0', '10', '-1.5', '0.000001', '1e-7', '0.30000000000000004']
  const texts = [`v\n${[...odd, ...usual].join('\n')}`, 'k;w\na;1,50\nb;1.250,5\nc;1,5\n']
  const kept = readTogether(texts, { spelt: ['v', 'w'] }).map(({ texts }) =>
    texts.flatMap((spellings: string[][] = []) => spellings.map(([, text]) => text)),
  )
  expect(kept).toEqual([odd, ['1.50']])
})
