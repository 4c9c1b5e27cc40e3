import { chain, run, select } from '@keyfold/core'
import { fieldNames } from '@keyfold/core/internal'
import fc from 'fast-check'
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

test('skipping fields changes no result, and lets no malformed line through', async () => {
  const line =
    '{"a":"x\\n","skip":{"s":"é\\"","n":-1.5e3,"l":[{"z":true},{"z":null}],"e":[]},"b":{"c":12.5,"d":[1,2]}}'
  const step = chain(select(['a', 'b.c', 'b.d[0]']))
  const change = fc.tuple(
    fc.nat(line.length),
    fc.nat(2),
    fc.constantFrom(...'",:{}[]\\ \t01-.eu', '', '99999999999999999', 'null', '999'),
  )
  await fc.assert(
    fc.asyncProperty(fc.array(change, { minLength: 100, maxLength: 100 }), async (changes) => {
      const changed = changes.map(
        ([at, drop, insert]) => line.slice(0, at) + insert + line.slice(at + drop),
      )
      const text = [...Array<string>(201).fill(line), ...changed].join('\n')
      const [whole, skipping] = [
        await read(text, { format: 'ndjson' }),
        await read(text, { format: 'ndjson', onlyFor: step }),
      ]
      expect(skipping.records[200]).toEqual({ a: 'x\n', b: { c: 12.5, d: [1, 2] } })
      expect(skipping.bad).toEqual(whole.bad)
      expect(run(skipping.records, step)).toEqual(run(whole.records, step))
    }),
  )
})
