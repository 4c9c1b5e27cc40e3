import { isDeepStrictEqual } from 'node:util'
import { KeyfoldError } from '@keyfold/core'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { read } from '../../../../test/reading.js'
import type { Warning } from '@keyfold/core/internal'
import { readSettings, type ReadOptions } from '../read-options.js'
import { cutRows } from './cuts.js'
import { createTableParser, settleDialects, surveyTable } from './table.js'

const WORDS = {
  'utf-8': ['Köln', 'Москва', '東京', '😀'],
  'utf-16': ['Köln', 'Москва', '東京'],
  'windows-1252': ['Köln', 'São Paulo', 'été'],
  'windows-1251': ['Москва', 'Казань', 'город'],
  shift_jis: ['東京', 'さいたま', 'ポ表'],
}
const AWKWARD = [
  'plain',
  'two words',
  'a, b',
  'x;y',
  'p|q',
  'say "hi"',
  "it's",
  'up\ndown',
  'C:\\temp',
]

const style = fc.record({
  encoding: fc.constantFrom(...(Object.keys(WORDS) as (keyof typeof WORDS)[])),
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  quote: fc.constantFrom('"', '"', "'"),
  hasBackslash: fc.boolean(),
  quotesAll: fc.boolean(),
  decimal: fc.constantFrom('.', ','),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  top: fc.constantFrom('', '', '# made by a program\n', 'Quarterly report\n\n'),
  hasHeader: fc.constantFrom(true, true, true, false),
  hasTrailingDelimiter: fc.boolean(),
})

const table = style.chain((style) => {
  const text = fc.constantFrom(...AWKWARD, ...WORDS[style.encoding], null)
  const amount = fc.integer({ min: -99_999, max: 99_999 }).map((cents) => cents / 100)
  const code = fc.nat(999).map((n) => `0${n}`)
  const columns = fc.array(fc.constantFrom<fc.Arbitrary<unknown>>(text, amount, code), {
    minLength: 1,
    maxLength: 4,
  })
  const rows = columns.chain((each) =>
    fc.array(fc.tuple(fc.nat(999), ...each), { minLength: 2, maxLength: 12 }),
  )
  return fc.record({ style: fc.constant(style), rows })
})

test('a random table in a random dialect reads back right, or with a warning', async () => {
  const outcomes: boolean[] = []
  const property = fc.asyncProperty(table, async ({ style, rows }) => {
    const { delimiter, quote, decimal, hasHeader, encoding } = style
    const write = (value: unknown) => {
      const text = typeof value === 'number' ? `${value}`.replace('.', decimal) : `${value ?? ''}`
      if (!style.quotesAll && ![delimiter, quote, '\n'].some((mark) => text.includes(mark)))
        return text
      return quote + text.replaceAll(quote, (style.hasBackslash ? '\\' : quote) + quote) + quote
    }
    const names = ['id', 'name', 'unit price', 'Note', 'city'].slice(0, rows[0]!.length)
    const end = (style.hasTrailingDelimiter ? delimiter : '') + style.lineEnd
    const lines = (hasHeader ? [names, ...rows] : rows).map(
      (row) => row.map(write).join(delimiter) + end,
    )
    const bytes = iconv.encode(style.top + lines.join(''), encoding)
    const wanted = rows.map((row) =>
      Object.fromEntries(row.map((value, index) => [names[index], value])),
    )

    const { records, warnings, bad } = await read(bytes)
    const isRight = isDeepStrictEqual(records, wanted)
    if (hasHeader) outcomes.push(isRight)
    // A warning about the title does not excuse a fault in the cells.
    const complaints = [...warnings.filter((text) => !hasHeader || !text.includes('title')), ...bad]
    if (!isRight) expect(complaints).not.toEqual([])

    const escape = style.hasBackslash ? '\\' : quote
    const skipLines = style.top.split('\n').length - 1
    const settled = {
      delimiter,
      quote,
      escape,
      decimal,
      encoding,
      skipLines,
      ...(hasHeader ? {} : { names }),
    }
    expect((await read(bytes, settled)).records).toEqual(wanted)
  })
  await fc.assert(property, { numRuns: 200 })
  expect(outcomes.filter(Boolean).length / outcomes.length).toBeGreaterThan(0.95)
})

const noise = fc
  .array(fc.constantFrom(...',;\t"\'\\ \n\n\r#a10.é$-', '""', '  ', '\r\n', 'NA', 'Total'), {
    maxLength: 50,
    size: 'max',
  })
  .map((parts) => parts.join(''))

const options = fc.record(
  {
    delimiter: fc.constantFrom(',', '\t', ' '),
    quote: fc.constantFrom('"', "'", 'none'),
    escape: fc.constantFrom('\\', '"', 'none'),
    comment: fc.constantFrom('#', '"a'),
    skipLines: fc.nat(2),
    skipFooter: fc.nat(2),
    header: fc.boolean(),
    null: fc.constantFrom('NA', '0', ''),
    type: fc.constant({ a: 'number', column_1: 'number' } as const),
    infer: fc.boolean(),
    format: fc.constantFrom('csv', 'tsv', 'lines'),
  },
  { requiredKeys: ['format'] },
)

/** All that the parsers of some pieces of a text give, as a run would put it together. */
function readPieces(pieces: string[][], sample: string, given: ReadOptions) {
  const settings = readSettings(given)
  const survey = surveyTable(sample, true, settings.format!, settings, () => {})
  const [dialect] = settleDialects(survey ? [survey] : [], settings)
  const found: unknown[] = []
  const warnings = new Map<string, unknown>()
  let before = 0
  for (const [index, chunks] of dialect ? pieces.entries() : []) {
    const warn = ({ code, path, text, line }: Warning) =>
      warnings.set(code + path, warnings.get(code + path) ?? [before + line!, text])
    const ends = { isFirst: index === 0, isLast: index === pieces.length - 1 }
    const parser = createTableParser(dialect!, { ...settings, warn }, ends)
    for (const [position, chunk] of [...chunks, ''].entries()) {
      for (const { records, lines, bad } of parser.parse(chunk, position === chunks.length)) {
        found.push(...records.map((record, at) => [before + lines[at]!, record]))
        if (bad) found.push([before + bad.line!, bad.record, bad.reason])
      }
    }
    before += parser.line - 1
  }
  return { dialect, found, warnings: [...warnings] }
}

test('any text with any options gives the same in chunks, and in pieces that are read apart', () => {
  const patterned = fc.constant({ pattern: '(?<a>\\d+)(?<b>.)?' })
  const property = fc.asyncProperty(
    noise,
    noise,
    fc.oneof({ arbitrary: options, weight: 9 }, { arbitrary: patterned, weight: 1 }),
    fc.integer({ min: 1, max: 9 }),
    async (start, rest, given, size) => {
      const sample = `${start}\n`
      const text = sample + rest
      let whole
      try {
        whole = readPieces([[text]], sample, given)
      } catch (error) {
        return void expect(error).toBeInstanceOf(KeyfoldError)
      }
      if (whole.dialect === undefined) return
      const inChunks = (piece: string) => piece.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []
      expect(readPieces([inChunks(text)], sample, given)).toEqual(whole)

      const bytes = Buffer.from(text)
      const chunks = async function* () {
        for (const chunk of inChunks(text)) yield Buffer.from(chunk)
      }
      const cuts = (await cutRows(chunks(), whole.dialect, size)).slice(1)
      const pieces = [0, ...cuts].map((cut, index) => [bytes.toString('utf8', cut, cuts[index])])
      expect(readPieces(pieces, sample, given)).toEqual(whole)
    },
  )
  return fc.assert(property, { numRuns: 1000 })
})

test('standard CSV and TSV of any text read back right, or with a warning', () => {
  const cell = fc.string({
    unit: fc.constantFrom(...'ab,;|\t\n"\'\\# '),
    minLength: 1,
    maxLength: 4,
  })
  const row = fc.tuple(cell, cell).filter((cells) => cells.join('').trim() !== '')
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 1, maxLength: 4 }),
    fc.constantFrom(',', '\t'),
    async (rows, delimiter) => {
      const write = (text: string) =>
        /["\n]|^ | $/.test(text) || text.includes(delimiter)
          ? `"${text.replaceAll('"', '""')}"`
          : text
      const text = [['one', 'two'], ...rows].map((cells) => `${cells.map(write).join(delimiter)}\n`)
      const { records, warnings, bad } = await read(text.join(''), { infer: false })
      expect(bad).toEqual([])
      if (warnings.length === 0) expect(records).toEqual(rows.map(([one, two]) => ({ one, two })))
    },
  )
  return fc.assert(property, { numRuns: 300 })
})

test('not inferring types changes no row', () =>
  fc.assert(
    fc.asyncProperty(noise, async (text) => {
      const shapeOf = (infer: boolean) =>
        read(text, { format: 'csv', infer }).then(
          ({ records, bad }) => [records.map(Object.keys), bad],
          (error: Error) => error.message,
        )
      expect(await shapeOf(false)).toEqual(await shapeOf(true))
    }),
    { numRuns: 100 },
  ))
