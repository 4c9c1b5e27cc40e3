import fc from 'fast-check'
import { strToU8, zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import writeExcelFile from 'write-excel-file/node'
import { scratchFolder } from '../../../test/files.js'
import { readAll } from '../../../test/plugins.js'

const { file } = scratchFolder()
const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'

/** The styles, by number: general, a date, a time, a duration, a number with a unit, and a compact date. */
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/>
  <numFmt numFmtId="165" formatCode="0 &quot;days&quot;"/><numFmt numFmtId="166" formatCode="yyyymmdd"/></numFmts><cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>
  <cellXfs>${[0, 22, 20, 164, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`

/** A workbook from each sheet's attributes and the XML of its rows. */
function workbook(sheets: Record<string, string>, properties = '') {
  const each = (spell: (attributes: string, n: number) => string) =>
    Object.keys(sheets).map(spell).join('')
  const parts = {
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${each((attributes, n) => `<sheet ${attributes} r:id="s${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, n) => `<Relationship Id="s${n}" Type="${RELATION}/worksheet" Target="/xl/${n}.xml"/>`)}</Relationships>`,
    'xl/styles.xml': STYLES,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, n) => [
        `xl/${n}.xml`,
        `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
      ]),
    ),
  }
  return archive(parts)
}

function archive(parts: Record<string, string>) {
  const entries = Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: '2030-01-01' }))
}

function rowsXml(rows: unknown[][]) {
  const cell = (value: unknown) =>
    typeof value === 'string'
      ? `<c t="inlineStr"><is><t>${value}</t></is></c>`
      : value === null
        ? '<c/>'
        : `<c><v>${value}</v></c>`
  return rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('')
}

const read = (bytes: Uint8Array, options = {}) => readAll(file('book.xlsx', bytes), options)
const sheet = (rows: string, properties = '') => workbook({ 'name="Data"': rows }, properties)
const oneCell = (cell: string, properties = '') =>
  sheet(`${rowsXml([['id', 'v']])}<row><c><v>1</v></c>${cell}</row>`, properties)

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
    ['a duration', '<c s="3"><v>1.5</v></c>', '36:00:00'],
  ])('%s', async (_, cell, v) => {
    expect(await read(oneCell(cell))).toEqual({ records: [{ id: 1, v }], warnings: [] })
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

  test('none is cut or moved in a sheet that the library gets in slices', async () => {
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
    ['a table that starts at B2', [[], [null, 'a', 'b'], [null, 1, 2]], {}],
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

  /** The sheet is the last entry of the archive's directory. */
  function claiming(size: number) {
    const bytes = Buffer.from(sound)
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
    ['unpacks to 3001 MB, and the limit is 200 MB', claiming(3e9)],
    ['does not unpack to what it claims', claiming(50)],
    ['it has two cells A1', sheet('<row><c><v>1</v></c><c r="A1"><v>2</v></c></row>')],
    ['reaches to XFD1048576', sheet('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>')],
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
