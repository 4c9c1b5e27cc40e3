import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { createBuiltInDecoder } from '../bytes/create-decoder.js'
import { LineFeeder } from '../bytes/whole-lines.js'
import type { Batch } from '../parser.js'
import { readSettings, type ReadOptions } from '../read-options.js'
import { createTableParser, settleDialects, surveyTable } from './table.js'
import { UsualRows } from './usual-rows.js'

const TEXTS = [
  ...[
    'a',
    '',
    '""',
    '"a"',
    '"a|b"',
    '"a""b"',
    'a"b',
    ' a',
    'a ',
    ' "a"',
    '"a" ',
    '"a"b',
    '"a',
    '\0',
  ],
  ...['é', '東京', '😀', '\u00a0', '\ufeffname', 'name', 'größe', 'Total', ' sum', '# note', '#1'],
  ...['"x\ny"', '"x\r\ny\rz"', '"|1|1|\n|1|1|\n|1|1|"', 'x\ry', 'Source: the office', 'NA', '\x1a'],
  ...[
    'the same twenty-eight bytes.',
    'the same twenty-eight bytes!',
    'more than twenty-eight bytes in all',
  ],
]
const NUMBERS = [
  ...[
    '1',
    '',
    '""',
    '-0',
    '1.10',
    '1.500',
    '0.0000001',
    '007',
    '1e3',
    '+5',
    ' 5',
    '"7"',
    '-',
    '.5',
    '5.',
  ],
  ...[
    '1\u00a0000',
    '\u22125',
    '123456789012345',
    '9007199254740993',
    '0.1234567890123456789',
    'n/a',
    'NA',
  ],
  ...['0', '10', '999', '1234', '-12', '12345', '1/2', '1:2', '0x', 'größe', 'é'],
  ...[
    '00',
    '-.5',
    '1.2.3',
    '2,5',
    '"2,50"',
    '0.00000000000001',
    '0.9007199254740993',
    '1234567890123456',
  ],
]
const LINES = [
  '',
  ' ',
  '|||',
  '""|||',
  'name|größe|k|note',
  '#',
  'a|1',
  'a|1|1|b|',
  'a|1|1|b|c',
  'a note|||',
]

const cell = (choices: string[]) =>
  fc.oneof({ arbitrary: fc.constant(choices[0]!), weight: 2 }, fc.constantFrom(...choices))
const line = fc.oneof(
  {
    arbitrary: fc
      .tuple(cell(TEXTS), cell(NUMBERS), cell(NUMBERS), cell(TEXTS))
      .map((cells) => cells.join('|')),
    weight: 6,
  },
  fc.constantFrom(...LINES),
)
/** After a long enough run of usual rows, the fast reader is given the very next one again. */
const stretch = fc.tuple(fc.constantFrom(0, 0, 40), line, fc.constantFrom('\n', '\n', '\r\n'))

/** Each odd cell and line once, among usual rows, so that the generated loop is sure to meet it. */
const EACH_ODDITY = [
  ...TEXTS.flatMap((text) => [`${text}|1|1|b`, `a|1|1|${text}`]),
  ...NUMBERS.flatMap((number) => [`a|${number}|1|b`, `a|1|${number}|b`]),
  ...LINES,
].map((text): [40, string, '\n'] => [40, text, '\n'])

const options = fc.record(
  {
    delimiter: fc.constantFrom(',', ';', '\t'),
    quote: fc.constantFrom('"', 'none'),
    decimal: fc.constantFrom('.', ','),
    comment: fc.constant('#'),
    skipFooter: fc.nat(2),
    null: fc.constantFrom('NA', '0'),
    type: fc.constantFrom<ReadOptions['type'][]>({ k: 'number' }, { k: 'decimal' }, { k: 'text' }),
    infer: fc.boolean(),
    maxRecordSize: fc.constant(40),
  },
  { requiredKeys: ['delimiter'] },
)
const wishes = fc.record(
  { needed: fc.constant([['name'], ['k']]), spelt: fc.constant(['k']), keys: fc.constant(['k']) },
  { requiredKeys: [] },
)

test('reading bytes gives the records, lines, spellings, rejects and warnings that reading text gives', () => {
  const fastReads = vi.spyOn(UsualRows.prototype, 'read')
  const property = fc.property(
    fc.array(stretch, { maxLength: 40, size: 'max' }),
    options,
    wishes,
    fc.constantFrom('', '|'),
    fc.constantFrom(50, 333, 65_536),
    fc.option(fc.nat()),
    (stretches, given, wished, trailing, size, damage) => {
      const usual = `a|${given.decimal === ',' ? 25 : 2.5}|1|b${trailing}\n`
      const delimited = (text: string) => text.replaceAll('|', given.delimiter)
      const start = delimited(`name|größe|k|note${trailing}\n${usual.repeat(500)}`)
      const rest = Buffer.from(
        delimited(stretches.map(([count, text, end]) => usual.repeat(count) + text + end).join('')),
      )
      if (damage !== null && damage % 3 === 0) rest[damage % rest.length] = 0xe9
      const bytes = Buffer.concat([Buffer.from(start), rest])
      const format = given.delimiter === '\t' ? 'tsv' : 'csv'
      // How much of an oversized row is refused depends on the chunks, if quotes join its lines.
      const quote = given.maxRecordSize === undefined ? given.quote : 'none'
      const settings = { ...readSettings({ ...given, format, quote }), ...wished }
      const [dialect] = settleDialects(
        [surveyTable(start, false, format, settings, () => {})!],
        settings,
      )

      function read(isFast: boolean) {
        const found: unknown[] = []
        const warnings: unknown[] = []
        const warn = (warning: unknown) => warnings.push(warning)
        const parser = createTableParser(
          dialect!,
          { ...settings, warn },
          { isFirst: true, isLast: true },
        )
        const feeder = new LineFeeder(parser)
        const decode = createBuiltInDecoder('utf-8', warn)
        function take(batches: Iterable<Batch>) {
          for (const { records, lines, texts, whole, bad } of batches) {
            found.push(
              ...records.map((record, at) => [lines[at], record, texts?.[at], whole?.(at)]),
            )
            if (bad) found.push([bad.line, bad.record, bad.reason])
          }
        }
        for (let at = 0; at < bytes.length; at += size) {
          const chunk = bytes.subarray(at, at + size)
          take(
            isFast
              ? feeder.bytes(chunk, 'utf-8', decode)
              : parser.parse(decode(chunk, false), false),
          )
        }
        take(parser.parse(decode(Buffer.alloc(0), true), true))
        return { found: found.slice(200), warnings, line: parser.line }
      }

      expect(read(true)).toEqual(read(false))
    },
  )
  fc.assert(property, {
    examples: [
      // A note and a row of totals share one warning, which is given only once.
      [[[40, 'Source: the office|||', '\n']], { delimiter: ',' }, {}, '', 65_536, null],
      [EACH_ODDITY, { delimiter: ',' }, {}, '', 65_536, null],
      [EACH_ODDITY, { delimiter: ';', decimal: ',' }, { spelt: ['k'] }, '|', 65_536, null],
      [EACH_ODDITY, { delimiter: ',', decimal: ',' }, { keys: ['k'] }, '', 65_536, null],
    ],
  })
  const counts = fastReads.mock.results.map(({ value }) => value.records.length)
  expect(counts.reduce((sum, count) => sum + count, 0)).toBeGreaterThan(5000)
})
