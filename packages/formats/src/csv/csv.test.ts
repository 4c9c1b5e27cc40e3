import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { read } from '../../../../test/reading.js'

const clean = 'city,amount\nKöln,1234.5\nSão €,-2\n'
const records = [
  { city: 'Köln', amount: 1234.5 },
  { city: 'São €', amount: -2 },
]
const utf16 = Buffer.from(`\ufeff${clean}`, 'utf16le')

test.each<[string, string | Uint8Array]>([
  ['a byte-order mark', `\ufeff${clean}`],
  ['UTF-16', utf16],
  ['UTF-16, big-endian', Buffer.from(utf16).swap16()],
  ['UTF-16 without a mark', utf16.subarray(2)],
  ['Windows-1252', Buffer.from(clean.replace('€', '\x80'), 'latin1')],
  ['gzip', gzipSync(clean)],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['CR', clean.replaceAll('\n', '\r')],
  ['no last line end', clean.trimEnd()],
  ...[';', '\t', '|'].map((mark): [string, string] => [
    `the delimiter ${mark}`,
    clean.replaceAll(',', mark),
  ]),
  ['a sep= line', `sep=:\n${clean.replaceAll(',', ':')}`],
  [
    'a title',
    `Sales, by city\n2025\n\n${clean.replaceAll('\n', ',\n')}`.replace('Sales, by', 'Sales by'),
  ],
  ['a padded title', `Sales;\r\n;\r\n${clean.replaceAll(',', ';')}`],
  ['empty rows', `\n${clean.replaceAll('\n', '\n\n,\n')}`],
  ['a padded header', clean.replace('city,amount', ' city , amount ')],
  ['spaces after commas', 'amount, city\n1234.5, Köln\n-2, "São €"\n'],
  ['everything quoted', clean.replace(/[^,\n]+/g, '"$&"')],
  ['trailing delimiters', clean.replaceAll('\n', ',,\n')],
  ['decimal commas', 'city;amount\nKöln;1.234,5\nSão €;-2\n'],
  ['thousands separators', clean.replace('1234.5', '"1,234.5"')],
  ['Swiss thousands and a true minus', clean.replace('1234.5', "1'234.5").replace('-', '−')],
])('%s reads as the clean file does, in chunks of any size', async (_, content) => {
  for (const size of [1, 2, 3, 1000])
    expect(await read(content, {}, size)).toMatchObject({ records, bad: [] })
})

describe('types', () => {
  test.each([
    [
      ['0042', '42'],
      ['0042', '42'],
    ],
    [
      ['9007199254740993', '1'],
      ['9007199254740993', '1'],
    ],
    [
      ['0.12345678901234567890', '1'],
      ['0.12345678901234567890', '1'],
    ],
    [
      ['+4930123', '1'],
      ['+4930123', '1'],
    ],
    [
      ['10.200.100.200', '10.100.100.100'],
      ['10.200.100.200', '10.100.100.100'],
    ],
    [
      ['1.50', ' 2 ', '', '1e3', '.5', '0.30000000000000004'],
      [1.5, 2, null, 1000, 0.5, 0.1 + 0.2],
    ],
    [
      ['1.234', '2'],
      [1.234, 2],
    ],
    [
      ['true', 'x'],
      ['true', 'x'],
    ],
  ])('%j', async (cells, values) => {
    const { records } = await read(`id,v\n${cells.map((cell) => `a,${cell}\n`).join('')}`)
    expect(records.map(({ v }) => v)).toEqual(values)
  })

  test('a number that reads two ways stays text with a warning, unless another column or the option decides', async () => {
    expect(await read('a;b\n1,234;x\n')).toMatchObject({
      records: [{ a: '1,234' }],
      warnings: [expect.stringContaining('--decimal')],
    })
    expect(await read('a;b\n1,234;0,5\n')).toEqual({
      records: [{ a: 1.234, b: 0.5 }],
      warnings: [],
      bad: [],
    })
    expect((await read('a;b\n1,234;x\n', { decimal: '.' })).records).toEqual([{ a: 1234, b: 'x' }])
    expect((await read('a,b\n"1,5",x\n')).records).toEqual([{ a: '1,5', b: 'x' }])
  })

  test('cells after the sample that do not fit stay as typed, with one warning', async () => {
    const { records, warnings } = await read(
      `id,n\n${'a,1\n'.repeat(10_001)}b,007\nc,"1,500"\nd,2\n`,
    )
    expect(records.slice(-3).map(({ n }) => n)).toEqual(['007', '1,500', 2])
    expect(warnings).toEqual([expect.stringMatching(/^line 10003: the column "n" .*"007"/)])
  })

  test('a word among numbers, and a row of totals, are pointed out', async () => {
    expect((await read('k,n\na,1\nb,n/a\nc,3\n')).warnings).toEqual([
      expect.stringContaining('because of "n/a"'),
    ])
    expect((await read('k,n\na,1\nTotal,1\n')).warnings).toEqual([
      expect.stringMatching(/^line 3: .*totals/),
    ])
  })

  test('given the decimal mark, numbers among words are read', async () => {
    const { records } = await read('k;v\na;1.234\nb;NA\nc;1,5\n', { decimal: ',' })
    expect(records.map(({ v }) => v)).toEqual([1234, 'NA', 1.5])
  })

  test('a column that is empty in the sample takes numbers later', async () => {
    expect((await read(`k,v\n${'a,\n'.repeat(10_001)}b,7\n`)).records.at(-1)).toEqual({
      k: 'b',
      v: 7,
    })
  })

  test('without inference, all is text', async () => {
    expect((await read('a,b,c\n1,\n', { infer: false })).records).toEqual([
      { a: '1', b: '', c: '' },
    ])
  })
})

test('every column gets a name of its own', async () => {
  const { records, warnings } = await read('a,a,,a_2,__proto__\n1,2,3,4,5\n')
  expect(JSON.stringify(records)).toBe('[{"a":1,"a_3":2,"column_3":3,"a_2":4,"__proto__":5}]')
  expect(warnings).toHaveLength(1)
})

test('one column stays one column, and a header of years stays the header', async () => {
  expect((await read('name\nfoo\na;b\nbar\n')).records).toEqual([
    { name: 'foo' },
    { name: 'a;b' },
    { name: 'bar' },
  ])
  expect((await read('name,,\nann,1,2\nbo,3,4\n')).records).toHaveLength(2)
  expect((await read('2030,2031\n1,2\n')).records).toEqual([{ 2030: 1, 2031: 2 }])
})

test('quotes keep delimiters and line ends; in TSV, a stray one is a character', async () => {
  expect((await read('a,b\n"x,\r\n""y""",5" disk\n')).records).toEqual([
    { a: 'x,\r\n"y"', b: '5" disk' },
  ])
  expect((await read('a\tb\n"Weird" Al\t"x\n')).records).toEqual([{ a: '"Weird" Al', b: '"x' }])
})

test.each([
  ['1,2,3', 'the row has 3 cells, and the header 2'],
  ['"1"x,2', 'text follows a closing quote'],
  ['"1,2', 'a quote is not closed'],
])('the bad line %s is reported with its number, and reading goes on', async (text, reason) => {
  const { records, bad } = await read(`a,b\n"x\ny",1\n${text}\nz,2\n"w",3\n`)
  expect(records.map(({ b }) => b)).toEqual([1, 2, 3])
  expect(bad).toEqual([{ line: 4, text, reason: expect.stringContaining(reason) }])
})

test('an unclosed quote is given up on at the size limit, and the rows after it are read', async () => {
  const { records, bad } = await read(
    `a,b\n${'x,1\n'.repeat(30)}"open,1\n${'y,2\n'.repeat(1000)}`,
    { maxRecordSize: 100, infer: false },
    64,
  )
  expect(records).toHaveLength(1030)
  expect(bad).toMatchObject([
    { line: 32, text: '"open,1', reason: expect.stringContaining('--max-record-size') },
  ])
})

test('a byte that is not UTF-8, after some that are, is a bad line', async () => {
  const { records, bad } = await read(
    Buffer.concat([Buffer.from('a\né\ufffd\n'), Buffer.from([0xe9, 10])]),
  )
  expect(records).toEqual([{ a: 'é\ufffd' }])
  expect(bad).toMatchObject([{ line: 3, reason: expect.stringContaining('--encoding') }])
})

test('what is no text file is named', async () => {
  await expect(read('PK\x03\x04rest')).rejects.toThrow('zip archive or a workbook')
  await expect(read(gzipSync(clean).subarray(0, 30))).rejects.toThrow(
    'gzip data is damaged or cut off',
  )
})
