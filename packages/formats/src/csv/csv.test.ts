import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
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
  ['comment lines', `# made by x\n#\n# it's "a, b\n\n${clean}`],
  ['a title as wide as the table', `Sales, by city\n\n${clean}`],
  ['facts above the table', `Account,1234\nFrom,2025-01-01\nTo,2025-02-01\n\n${clean}`],
  ['single quotes', clean.replace(/[^,\n]+/g, "'$&'")],
  ['a line under the header', clean.replace('\n', '\n----,------\n')],
  ['an end-of-file mark', `${clean}\x1a`],
  ['a rare delimiter', clean.replaceAll(',', '^')],
  ['aligned columns', 'city    amount\nKöln    1234.5\nSão €       -2\n'],
  ['two files joined', '\ufeffcity,amount\nKöln,1234.5\n\ufeffcity,amount\nSão €,-2\n'],
  ['decimal commas', 'city;amount\nKöln;1.234,5\nSão €;-2\n'],
  ['thousands separators', clean.replace('1234.5', '"1,234.5"')],
  ['Swiss thousands and a true minus', clean.replace('1234.5', "1'234.5").replace('-', '−')],
])('%s reads as the clean file does, in chunks of any size', async (_, content) => {
  for (const size of [1, 2, 3, 1000])
    expect(await read(content, {}, size)).toMatchObject({ records, bad: [] })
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
    { line: 32, text: '"open,1', reason: expect.stringContaining('`maxRecordSize`') },
  ])
})

test.each<[string, string, object[]]>([
  [
    'a backslash before a quote',
    'id,t\n1,"say \\"hi\\", then go"\n2,"a\\\\b C:\\temp"\n',
    [
      { id: 1, t: 'say "hi", then go' },
      { id: 2, t: 'a\\b C:\\temp' },
    ],
  ],
  ['a backslash before a single quote', "'id','t'\n1,'it\\'s, so'\n", [{ id: 1, t: "it's, so" }]],
  [
    'a path that ends in a backslash',
    'p,n\n"C:\\dir\\",1\nD:\\,2\n',
    [
      { p: 'C:\\dir\\', n: 1 },
      { p: 'D:\\', n: 2 },
    ],
  ],
  ['JSON in standard quotes', 'j,n\n"{""a"":""x\\""y""}",1\n', [{ j: '{"a":"x\\"y"}', n: 1 }]],
  [
    'apostrophes',
    "t,n\n'tis,1\nthe 90s',2\nok,3\n",
    [
      { t: "'tis", n: 1 },
      { t: "the 90s'", n: 2 },
      { t: 'ok', n: 3 },
    ],
  ],
  ['a tab beside commas', 'id\tcolor (r,g,b)\n1\t1,2,3\n', [{ id: 1, 'color (r,g,b)': '1,2,3' }]],
  ['a semicolon beside commas', 'name;price, EUR\nx;1,5\n', [{ name: 'x', 'price, EUR': 1.5 }]],
  [
    'commas beside semicolons',
    'id,tags\n1,a;b;c\n2,d;e;f\n',
    [
      { id: 1, tags: 'a;b;c' },
      { id: 2, tags: 'd;e;f' },
    ],
  ],
  [
    'an unnamed last column',
    'a;b;\n1;2;\n3;4;x\n',
    [
      { a: 1, b: 2, column_3: null },
      { a: 3, b: 4, column_3: 'x' },
    ],
  ],
  ['a header that starts with #', '##v1\n#CHROM\tPOS\nx\t5\n', [{ '#CHROM': 'x', POS: 5 }]],
  ['a column named #', '#,name\n1,x\n', [{ '#': 1, name: 'x' }]],
  ['a column that counts', '# of items,name\n1,x\n', [{ '# of items': 1, name: 'x' }]],
  [
    'comments above words',
    '# made by x\n# cols: a, b\nid,city\nA,Oslo\n',
    [{ id: 'A', city: 'Oslo' }],
  ],
  ['colours below the header', 'hex,n\n#fff,1\n', [{ hex: '#fff', n: 1 }]],
  [
    'one column with spaces',
    'full name\nAnn Lee\nBo Kim\n',
    [{ 'full name': 'Ann Lee' }, { 'full name': 'Bo Kim' }],
  ],
  ['one column of times', 'start time\n2025-01-01 10:00\n', [{ 'start time': '2025-01-01 10:00' }]],
  ['numbered names', 'code1,0-9\nA1,5\n', [{ code1: 'A1', '0-9': 5 }]],
  ['years as names', 'land,2030,2031\nx,1,2\n', [{ land: 'x', 2030: 1, 2031: 2 }]],
  [
    'a category named Total',
    'k,n\nTotal,3\na,1\n',
    [
      { k: 'Total', n: 3 },
      { k: 'a', n: 1 },
    ],
  ],
  ['TSV with quoted line ends', 'a\tb\tc\n1\t"x\ny"\t"z\nw"\n', [{ a: 1, b: 'x\ny', c: 'z\nw' }]],
])('%s needs no option, and gets no warning', async (_, content, records) => {
  for (const size of [1, 1000])
    expect(await read(content, {}, size)).toEqual({ records, bad: [], warnings: [] })
})

test.each<[string, object, string, object[]]>([
  [
    'no header',
    { header: false },
    '10,5\n20,7\n',
    [
      { column_1: 10, column_2: 5 },
      { column_1: 20, column_2: 7 },
    ],
  ],
  ['too few names', { names: ['a'] }, '# x\n1,2\n', [{ a: 1, column_2: 2 }]],
  ['names for a header', { names: ['a', 'b'], skipLines: 1 }, 'x,y\n1,2\n', [{ a: 1, b: 2 }]],
  ['a quote', { quote: '~' }, 'a,b\n~x,~~y~,"z\n', [{ a: 'x,~y', b: '"z' }]],
  ['no quote', { quote: 'none' }, 'a,b\n"x,y"\n', [{ a: '"x', b: 'y"' }]],
  ['an escape', { escape: '^' }, 'a,b\nx^,^\ny,"^"^^"""\n', [{ a: 'x,\ny', b: '"^"' }]],
  ['comments', { comment: '//' }, '// "x\na,b\n// y\n"\n// z",2\n//', [{ a: '\n// z', b: 2 }]],
  ['a footer', { skipFooter: 3 }, 'a,b\n1,2\r\n\r\n"Note\r\nx,y,z\r\n\r\n', [{ a: 1, b: 2 }]],
  ['single spaces', { delimiter: ' ' }, 'a b c\n1  3\n', [{ a: 1, b: null, c: 3 }]],
  ['runs of spaces', { delimiter: ' ' }, ' a   b\n10  "x y" \n', [{ a: 10, b: 'x y' }]],
  [
    'lines',
    { format: 'lines' },
    'a,"b\n\n 12 \r\n#',
    [{ line: 'a,"b' }, { line: '' }, { line: ' 12 ' }, { line: '#' }],
  ],
  [
    'some lines',
    { format: 'lines', skipLines: 1, skipFooter: 1, comment: '#' },
    'a\n#b\nc\nd\n',
    [{ line: 'c' }],
  ],
  [
    'a pattern',
    { pattern: /^(?<verb>[a-z]+) (?<id>\d+)(?: (?<ms>\S+))?$/gi },
    'GET 007 1.5\n\nPUT 12\n',
    [
      { verb: 'GET', id: '007', ms: 1.5 },
      { verb: 'PUT', id: '12', ms: null },
    ],
  ],
  ["a pattern of Python's", { pattern: '(?P<word>\\p{L}+)' }, '1 Köln\n', [{ word: 'Köln' }]],
])('the option for %s is followed', async (_, options, content, records) => {
  for (const size of [1, 1000])
    expect(await read(content, options, size)).toEqual({ records, bad: [], warnings: [] })
})

test.each<[object, string]>([
  [{ pattern: '(' }, '"pattern" is no regular expression'],
  [{ pattern: '(\\d+)' }, '"pattern" needs a named group'],
  [{ pattern: '(?<a>.)', format: 'csv' }, '"pattern" is for lines'],
  [{ names: ['a', 'a'] }, '"names" has "a" twice'],
  [{ names: ['a'], header: true }, '"names" is for a file with no header'],
  [{ delimiter: '"' }, '"delimiter" must differ'],
  [{ quote: 'double' }, '"quote" must be one character, or none'],
  [{ type: { a: 'numbr' } }, 'did you mean "number"'],
  [{ null: [0] }, '"null" must be text'],
])('the options %j are refused', (options, message) =>
  expect(read('a\n', options)).rejects.toThrow(message),
)

test('a line that fails the pattern, or lacks an aligned cell, is a bad line', async () => {
  expect((await read('a=1\nb\nc=2\n', { pattern: '=(?<n>\\d)' })).bad).toMatchObject([
    { line: 2, text: 'b' },
  ])
  expect(
    (await read('a  b  c\n1  2  3\n4     6\n7  8  9\n', { delimiter: ' ' })).bad,
  ).toMatchObject([{ line: 3 }])
})

test('a title is found above a header whose last column has no name', async () => {
  const { records } = await read('Codes,,,\nmajor,minor,broad,\n10-00,,,Fruit\n,10-10,,Apples\n')
  expect(records.map(({ major, column_4 }) => [major, column_4])).toEqual([
    ['10-00', 'Fruit'],
    [null, 'Apples'],
  ])
})

test('a cell under an unnamed last column is kept, even after the sample', async () => {
  const { records, warnings } = await read(`name,qty,\n${'a,1,\n'.repeat(10_001)}b,2,late\nc,3,\n`)
  expect(records.slice(-2)).toEqual([
    { name: 'b', qty: 2, column_3: 'late' },
    { name: 'c', qty: 3 },
  ])
  expect(warnings[0]).toMatch(/^line 10003: .*no name.*"column_3"/)
})

test("R's row names get the column that the header leaves out", async () => {
  const { records } = await read('"mpg","cyl"\n"Mazda",21,6\n"Fiat",32,4\n')
  expect(records[0]).toEqual({ column_1: 'Mazda', mpg: 21, cyl: 6 })
})

test('headings that span the header are a title', async () => {
  expect(await read('Details,,Values\nid,city,amount\n1,x,2\n')).toMatchObject({
    records: [{ id: 1, city: 'x', amount: 2 }],
    warnings: [expect.stringContaining('as a title')],
  })
})

test('TSV that writes its quotes twice is trusted, though a cell looks like rows', async () => {
  expect(await read('a\tb\nx\t"y\nz\t""w"\n')).toEqual({
    records: [{ a: 'x', b: 'y\nz\t"w' }],
    bad: [],
    warnings: [],
  })
})

test('skipping all the lines is pointed out', async () => {
  expect(await read('a,b\n1,2\n', { skipLines: 9 })).toEqual({
    records: [],
    bad: [],
    warnings: ['it has only 2 lines, so nothing is left after `skipLines: 9`'],
  })
})
