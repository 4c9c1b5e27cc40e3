import { fieldNames } from '@keyfold/core/internal'
import { describe, expect, test } from 'vitest'
import { read } from '../../../../test/reading.js'

test.each([
  ['lines', '{"a":1}\r\n\r\n{"a":2}'],
  ['a list', ' [{"a":1},{"a":2}]\n'],
  ['a list with an item on each line', '[\n{"a":1},\n{"a":2}\n]'],
  ['documents one after another', '{\n"a":1\n}\n{\n"a":2\n}'],
])('%s are told apart without a name', async (_, text) => {
  for (const size of [1, 1000])
    expect((await read(text, {}, size)).records).toEqual([{ a: 1 }, { a: 2 }])
})

test('lists on lines of their own are records', async () => {
  expect((await read('[1,2]\n[3]\n')).records).toEqual([[1, 2], [3]])
})

test.each([3, 60_000])(
  'lists of %d objects on two lines give their items, with a warning',
  async (count) => {
    const line = JSON.stringify(Array.from({ length: count }, (_, id) => ({ id, name: 'abc' })))
    const { records, warnings } = await read(`${line}\n${line}\n`)
    expect([records.length, warnings]).toEqual([
      2 * count,
      [expect.stringContaining('`format: "ndjson"`')],
    ])
  },
)

test.each([
  ['ndjson', [[{ a: 1 }], [{ a: 2 }]]],
  ['json', [{ a: 1 }, { a: 2 }]],
] as const)('the format %s settles what such lists are', async (format, records) => {
  expect(await read('[{"a":1}]\n[{"a":2}]', { format })).toEqual({ records, bad: [], warnings: [] })
})

test('a long text beside a numeric name is read', async () => {
  const record = { id: 1, 2024: 1, body: 'line\n'.repeat(2e6) }
  expect((await read(JSON.stringify(record))).records).toEqual([record])
})

describe.each(['json', 'ndjson'] as const)('%s', (format) => {
  test('long integers stay exact, and fields in order', async () => {
    const [record] = (
      await read(
        '{"id":-9007199254740993,"s":"a 12345678901234567","2":[1e3,9007199254740991],"1":{}}',
        { format },
      )
    ).records
    expect(record).toEqual({
      id: -9007199254740993n,
      s: 'a 12345678901234567',
      2: [1000, 9007199254740991],
      1: {},
    })
    expect(fieldNames(record)).toEqual(['id', 's', '2', '1'])
  })

  test.each([
    ['{"a":1e999}', 'out of range'],
    ['{"a":[0,1e-999]}', 'out of range'],
    ['{"a":tru}', 'not valid JSON'],
    [`{"a":${'['.repeat(1000)}${']'.repeat(1000)}}`, 'more than 1000 levels'],
  ])('case %# is a bad line, and reading goes on', async (text, reason) => {
    const { records, bad } = await read(`{}\n${text}\n{}`, { format })
    expect([records, bad]).toEqual([
      [{}, {}],
      [{ line: 2, text, reason: expect.stringContaining(reason) }],
    ])
  })
})

test('an oversized line is refused, and the next is read', async () => {
  const { records, bad } = await read(
    `1\n"${'x'.repeat(500)}"\n2\n`,
    { format: 'ndjson', maxRecordSize: 100 },
    7,
  )
  expect([records, bad.map(({ line }) => line)]).toEqual([[1, 2], [2]])
})

describe('a document', () => {
  const text =
    '{"meta":{"features":[0]},"pages":[{"items":[1,2]},{"items":[3]}],"features":[{"id":"]"}]}'

  test('streams the list at a path', async () => {
    expect((await read(text, { records: 'features' }, 5)).records).toEqual([{ id: ']' }])
    expect((await read(text, { records: 'pages[*].items', maxRecordSize: 20 })).records).toEqual([
      1, 2, 3,
    ])
    await expect(read(text, { records: 'feature' })).rejects.toThrow(
      'found nothing at feature; did you mean "features"?',
    )
  })

  test.each([
    ['[\n1,\n2\n3]', 4, 'expected "," or "]"'],
    ['[\n"é" €]\n', 2, 'found "€"'],
    ['[\n1,\n]', 3, 'expected a value'],
    ['[1,\r\n{"a":', 2, 'the text ends'],
    ['{"x":\nnope,"features":[]}', 2, 'is no JSON value'],
  ])('%j fails at its line', async (broken, line, reason) => {
    const options = {
      format: 'json',
      records: broken.startsWith('{') ? 'features' : undefined,
    } as const
    await expect(read(broken, options)).rejects.toMatchObject({
      line,
      message: expect.stringContaining(reason),
    })
  })

  test('a fault inside a record of many lines is placed on its own line', async () => {
    expect((await read('{\n"a": 1,\n"b": x\n}')).bad).toMatchObject([{ line: 3 }])
  })
})
