import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import writeExcelFile from 'write-excel-file/node'
import { scratchFolder } from '../../../test/files.js'
import { readAll } from '../../../test/plugins.js'
import { archive, oneCell, partsOf, rowsXml, sheet, workbook } from '../../../test/workbooks.js'

const { file } = scratchFolder()

const read = (bytes: Uint8Array, options = {}) => readAll(file('book.xlsx', bytes), options)

test("another library's workbook, known by its content", async () => {
  const at = new Date('2024-03-05T10:00:00Z')
  const rows = [
    ['zip', 'at', 'paid', 'price', 'note'],
    ['00501', { value: at, format: 'yyyy-mm-dd hh:mm' }, true, 1.5, ' a & <b> '],
  ]
  expect(await readAll([await writeExcelFile(rows as any).toBuffer()])).toEqual({
    records: [{ zip: '00501', at, paid: true, price: 1.5, note: ' a & <b> ' }],
    warnings: [],
  })
})

describe('cells', () => {
  test.each([
    ['a formula', '<c><f>1+1</f><v>2</v></c>', 2],
    ['a formula of text', '<c t="str"><f>"0"&amp;1</f><v>01</v></c>', '01'],
    ['a formula of no text', '<c t="str"><f>""</f><v></v></c>', null],
    ['a date past the year 9999', '<c s="1"><v>1700000000000</v></c>', 1700000000000],
    ['a date in a format without marks', '<c s="5"><v>45356</v></c>', new Date('2024-03-05')],
    ['CDATA', '<c t="inlineStr"><is><t>a<![CDATA[</c>&]]></t></is></c>', 'a</c>&'],
    ['a long integer', '<c><v>9007199254740993</v></c>', 9007199254740993n],
    ['a number with a unit', '<c s="4"><v>3</v></c>', 3],
    [
      'a time that floats cannot hold',
      '<c s="1"><v>45356.416666666664</v></c>',
      new Date('2024-03-05T10:00Z'),
    ],
    ['a day before March 1900', '<c s="1"><v>1</v></c>', new Date('1900-01-01')],
    [
      'a date that is spelt out',
      '<c t="d"><v>2024-03-05T10:00:00</v></c>',
      new Date('2024-03-05T10:00Z'),
    ],
    [
      'a date that is shown as a time',
      '<c s="2"><v>45356.5</v></c>',
      new Date('2024-03-05T12:00Z'),
    ],
    ['a time of day', '<c s="2"><v>0.41666666666666663</v></c>', '10:00:00'],
    ['a time that is spelt out', '<c t="d"><v>10:29:59.99999999</v></c>', '10:30:00'],
    ['a time on day zero', '<c t="d" s="2"><v>1899-12-30T10:30:00</v></c>', '10:30:00'],
    ['a duration that is spelt out', '<c t="d"><v>PT1H30M</v></c>', '01:30:00'],
    ['line ends', '<c t="str"><v>a\r\nb\rc&#13;d_x000D_e</v></c>', 'a\nb\nc\rd\re'],
    ['characters that XML forbids', '<c t="str"><v>a\vb\uffff</v></c>', 'a\vb\uffff'],
    ['an empty type', '<c t=""><v>2</v></c>', 2],
    ['an escaped escape', '<c t="str"><v>_x005F_x0041_&#x1F600;</v></c>', '_x0041_😀'],
    [
      'runs of text with a pronunciation',
      '<c t="inlineStr"><is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh></is></c>',
      '東京',
    ],
  ])('%s', async (_, cell, v) => {
    expect(await read(oneCell(cell))).toEqual({ records: [{ id: 1, v }], warnings: [] })
  })

  test.each([
    ['<c s="5"><v>45356</v></c>', '2024-03-05'],
    ['<c s="5"><v>45356.5</v></c>', '2024-03-05T12:00:00'],
    ['<c s="1"><v>45356</v></c>', '2024-03-05T00:00:00'],
    ['<c t="d"><v>2024-03-05</v></c>', '2024-03-05'],
    ['<c t="d"><v>2024-03-05T10:00:00.25</v></c>', '2024-03-05T10:00:00.250'],
    ['<c t="d"><v>2024-03-05T10:00:00+02:00</v></c>', '2024-03-05T08:00:00.000Z'],
  ])('%s is the day or the time %s', async (cell, text) => {
    const { records } = await read(oneCell(cell), { type: { v: 'text' } })
    expect(records[0].v).toBe(text)
  })

  test.each([
    ['a duration', '<c s="3"><v>1.5</v></c>', '36:00:00', 'number', 36],
    ['a duration of decades', '<c s="3"><v>10000</v></c>', '240000:00:00', 'number', 240_000],
    ['a duration that hides zeros', '<c s="8"><v>0.25</v></c>', '06:00:00', 'number', 6],
    ['a duration in days and hours', '<c s="9"><v>1.5</v></c>', '36:00:00', 'number', 36],
    ['a zip code', '<c s="6"><v>501</v></c>', 501, 'text', '00501'],
    ['a code with dashes', '<c s="7"><v>12345678</v></c>', 12345678, 'text', '012-34-5678'],
  ])('%s warns, and the advice gives its other reading', async (_, cell, v, type, other) => {
    expect(await read(oneCell(cell))).toEqual({
      records: [{ id: 1, v }],
      warnings: [expect.stringContaining(`give \`type: {"v":"${type}"}\``)],
    })
    expect(await read(oneCell(cell), { type: { v: type } })).toEqual({
      records: [{ id: 1, v: other }],
      warnings: [],
    })
  })

  test('a padded format that adds no zero gets no warning', async () => {
    expect((await read(oneCell('<c s="6"><v>10001</v></c>'))).warnings).toEqual([])
  })

  test('a padded format rounds no fraction', async () => {
    const { records } = await read(oneCell('<c s="6"><v>12.345</v></c>'), { infer: false })
    expect(records[0].v).toBe('12.345')
  })

  test('NaN is an error cell', async () => {
    expect(await read(oneCell('<c><v>NaN</v></c>'))).toEqual({
      records: [{ id: 1, v: '#NUM!' }],
      warnings: [expect.stringMatching(/in B2.*`null: "#NUM!"`/)],
    })
  })

  test.each(['1', 'true'])('days count from 1904 if date1904 is %s', async (flag) => {
    const { records } = await read(oneCell('<c s="1"><v>43894</v></c>', `date1904="${flag}"`))
    expect(records[0].v).toEqual(new Date('2024-03-05'))
  })

  test('an error is text, with a warning whose advice works', async () => {
    const bytes = oneCell('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>')
    expect(await read(bytes)).toEqual({
      records: [{ id: 1, v: '#DIV/0!' }],
      warnings: [expect.stringMatching(/in B2.*`null: "#DIV\/0!"`/)],
    })
    expect(await read(bytes, { null: '#DIV/0!' })).toEqual({
      records: [{ id: 1, v: null }],
      warnings: [],
    })
  })

  test.each(['<c><f>1+1</f></c>', '<c><f>1+1</f><v/></c>'])(
    '%s has no result, and warns',
    async (cell) => {
      expect(await read(oneCell(cell))).toEqual({
        records: [{ id: 1, v: null }],
        warnings: [expect.stringContaining('no saved result, as in B2')],
      })
    },
  )

  test('none is cut or moved where a chunk ends', async () => {
    const rows = Array.from({ length: 4200 }, (_, n) => [`${'é😀'.repeat(20)}${n}`, 1e14 + n])
    const { records } = await read(sheet(rowsXml([['text', 'n'], ...rows])))
    expect(records.map(Object.values)).toEqual(rows)
  })
})

describe('the table', () => {
  const body = [['Oslo', 1, 2], [], ['Lima', null, 'NA']]
  const header = ['city', 'n', 'n']

  test.each([
    ['a repeated name and an empty row', [header, ...body], { null: 'NA' }],
    ['a title', [['Sales report'], [], ['city', 'a', 'b'], ['Oslo', 1, 2], ['Lima', 3, 4]], {}],
    [
      'a column of nothing',
      [
        ['a', null, 'b'],
        [1, null, 2],
      ],
      {},
    ],
    [
      'a repeated header',
      [
        ['k', 'n'],
        ['a', 1],
        ['k', 'n'],
        ['b', 2],
      ],
      {},
    ],
    [
      'subtotals',
      [
        ['k', 'n'],
        ['a', 1],
        ['a', 2],
        ['a total', 3],
        ['b', 4],
      ],
      {},
    ],
    [
      'everything skipped',
      [
        ['k', 'n'],
        ['a', 1],
      ],
      { skipFooter: 5 },
    ],
    [
      'a row of totals',
      [
        ['city', 'a'],
        ['Oslo', 1],
        ['Total', 1],
      ],
      {},
    ],
    ['no header', body, { header: false, null: 'NA' }],
    ['given names', [header, ...body], { names: ['a', 'b', 'c'], skipLines: 1, null: 'NA' }],
    ['a footer', [['city', 'a'], ['Oslo', 1], [], ['Printed today']], { skipFooter: 1 }],
    [
      'given types',
      [
        ['id', 'cost'],
        [7, '$5'],
        [8, '(2.50)'],
      ],
      { type: { id: 'text', cost: 'number' } },
    ],
    [
      'no inference',
      [
        ['a', 'b'],
        [1, null],
      ],
      { infer: false },
    ],
    ['only a header', [['a', 'b']], {}],
    ['nothing', [], {}],
  ])('with %s is read as its CSV is', async (_, rows: unknown[][], options) => {
    const width = Math.max(...rows.map((row) => row.length))
    const csv = rows
      .map((row) => `${Array.from({ length: width }, (_, n) => row[n] ?? '').join()}\n`)
      .join('')
    const expected = await readAll(file('book.csv', csv), options)
    const { records, warnings } = await read(sheet(rowsXml(rows)), options)
    expect(records).toEqual(expected.records)
    expect(warnings).toHaveLength(expected.warnings.length)
  })

  test('years and dates in the header are names, in their order', async () => {
    const rows = `<row><c t="str"><v>city</v></c><c><v>2024</v></c><c s="1"><v>45356</v></c></row>`
    const { records } = await read(sheet(rows + rowsXml([['Oslo', 1, 2]])), { header: true })
    expect(records).toEqual([{ city: 'Oslo', 2024: 1, '2024-03-05': 2 }])
  })
})

describe('sheets', () => {
  const bytes = workbook({
    'name="Lists" state="hidden"': rowsXml([['n'], [1]]),
    'name="P&amp;L"': rowsXml([['n'], [2]]),
    'name="Notes"': rowsXml([['n'], [3]]),
  })

  test('the first that is shown is read, with a warning that names the others', async () => {
    expect(await read(bytes)).toEqual({
      records: [{ n: 2 }],
      warnings: [expect.stringMatching(/"P&L" is read, and not "Lists", "Notes".*`sheet: "P&L"`/)],
    })
  })

  test('one is chosen by name', async () => {
    expect(await read(bytes, { sheet: 'notes' })).toEqual({ records: [{ n: 3 }], warnings: [] })
    await expect(read(bytes, { sheet: 'Costs' })).rejects.toThrow(
      'it has no sheet "Costs", only "Lists", "P&L", "Notes"',
    )
  })
})

describe('archives', () => {
  const parts = partsOf({ 'name="Data"': rowsXml([['n'], ['é']]) })
  const expected = { records: [{ n: 'é' }], warnings: [] }

  test('the workbook is where _rels/.rels says', async () => {
    const { 'xl/workbook.xml': main, 'xl/_rels/workbook.xml.rels': links, ...rest } = parts
    const moved = {
      ...rest,
      '_rels/.rels': `<Relationships><Relationship Type="a/officeDocument" Target="my%20data/book.xml"/></Relationships>`,
      'my data/book.xml': main!,
      'my data/_rels/book.xml.rels': links!.replace('/xl/', '../xl/'),
    }
    expect(await read(archive(moved))).toEqual(expected)
  })

  test('parts may be stored without compression, and in UTF-16', async () => {
    const xml = `\ufeff${parts['xl/0.xml']}${' '.repeat(70_000)}`
    expect(await read(archive({ ...parts, 'xl/0.xml': Buffer.from(xml, 'utf16le') }, 0))).toEqual(
      expected,
    )
  })

  test('shared text is read alike in every spelling, also past the first chunk', async () => {
    const items =
      '<si><t>a &amp; b</t></si><si><r><t>c</t></r><r><t>\r\nd</t></r><rPh><t>x</t></rPh></si><si><t/></si>'
    const cells = [3000, 3001, 3002].map((index) => `<c t="s"><v>${index}</v></c>`).join('')
    const bytes = archive({
      ...partsOf({ 'name="Data"': `<row>${cells}</row>` }),
      'xl/sharedStrings.xml': `<sst>${items.repeat(1001)}</sst>`,
    })
    const { records } = await read(bytes, { names: ['a', 'b', 'c'] })
    expect(records).toEqual([{ a: 'a & b', b: 'c\nd', c: null }])
  })
})

describe('files that cannot be read', () => {
  const sound = sheet(
    rowsXml([
      ['a', 'b'],
      [1, 'x'],
      [2, 'y'],
    ]),
  )
  const compound = (name: string) =>
    Buffer.concat([
      Buffer.from('d0cf11e0a1b11ae1', 'hex'),
      Buffer.alloc(1016),
      Buffer.from(name, 'utf16le'),
    ])

  /** Changes the size of the last entry of the archive's directory. In `sound`, that is the sheet. */
  function claiming(size: number, original = sound) {
    const bytes = Buffer.from(original)
    bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24)
    return bytes
  }

  test.each([
    [
      'old .xls workbook, or another old Office file; open it, and save it as',
      compound('Workbook'),
    ],
    ['it is protected by a password', compound('EncryptedPackage')],
    ['binary .xlsb', archive({ 'xl/workbook.bin': '' })],
    ['OpenDocument', archive({ 'content.xml': '' })],
    ['unzip it', archive({ 'data.csv': 'a\n1\n' })],
    ['it is no xlsx workbook', Buffer.from('a,b\n1,2\n')],
    ['damaged or cut off', sound.subarray(0, -30)],
    [
      'its text unpacks to 3000 MB, and the limit is 400 MB',
      claiming(3e9, archive({ ...partsOf({ 'name="a"': '' }), 'xl/sharedStrings.xml': '<sst/>' })),
    ],
    ['does not unpack to what it claims', claiming(3e9)],
    ['does not unpack to what it claims', claiming(50)],
    ['it has two cells A1', sheet('<row><c><v>1</v></c><c r="A1"><v>2</v></c></row>')],
    [
      'A1 comes after row 2',
      sheet('<row r="2"><c><v>1</v></c></row><row r="1"><c><v>1</v></c></row>'),
    ],
    ['its XML is broken near row 2', oneCell('<c><v>1</c>')],
    ['the number in B2 is spelt "x"', oneCell('<c><v>x</v></c>')],
    ['the date in B2 is spelt "soon"', oneCell('<c t="d"><v>soon</v></c>')],
    ['the text of B2 is missing', oneCell('<c t="s"><v>3</v></c>')],
    ['a cell has the address', sheet('<row r="4000000000"/>')],
  ])('%s', async (message, bytes) => {
    await expect(read(bytes)).rejects.toMatchObject({
      code: 'bad-file',
      file: file('book.xlsx'),
      reason: expect.stringContaining(message),
    })
  })

  test('a changed byte gives the same records, or an error that names the file', async () => {
    const { records } = await read(sound)
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(sound.length - 1)), fc.nat(255), async (at, byte) => {
        await read(sound.with(at, byte)).then(
          (result) => expect(result.records).toEqual(records),
          (error) => expect(error).toMatchObject({ code: 'bad-file', file: file('book.xlsx') }),
        )
      }),
    )
  })
})
