import { recordOf, toJsonText } from '@keyfold/core/internal'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { range } from '../../../../test/support.js'
import { ByteWriter } from './byte-writer.js'
import { cellsOf, cellText } from './cells.js'
import { ColumnSet } from './column-set.js'
import { encodeAllColumns } from './csv/all-columns.js'
import { CsvBlocks } from './csv/blocks.js'
import type { CsvStyle } from './csv/cell-writer.js'
import { encodeColumns, encodeFixedColumns } from './csv/given-columns.js'
import type { TextEncoder } from './encoder.js'
import { encodeJson, encodeNdjson } from './json-encoder.js'

const quiet = () => {}

function encoded(encoder: TextEncoder, rows: unknown[]) {
  const chunks = [
    encoder.start?.() ?? '',
    encoder.encode(rows),
    ...(encoder.finish() as Iterable<string | Uint8Array>),
  ]
  encoder.close?.()
  return Buffer.concat(chunks.map((chunk) => Buffer.from(chunk))).toString()
}

const number = fc.oneof(
  fc.double(),
  fc.integer(),
  fc.maxSafeInteger(),
  fc.tuple(fc.maxSafeInteger(), fc.nat(16), fc.nat(8)).map(([n, cut, decimals]) => {
    return Math.trunc(n / 10 ** cut) / 10 ** decimals
  }),
)
const text = fc.string({
  unit: fc.constantFrom(...',;§|\t"\\\r\n =-1a\u00a0\u2003\ufeffé€𝄞'),
  maxLength: 4,
})
const single = fc.oneof(
  number,
  text,
  fc.constantFrom(null, undefined, true, 2n ** 70n, new Date(0), 'x'.repeat(70), [], {}),
)
const name = fc.constantFrom('a', 'b', 'a.b', '2', '1', '__proto__', 'toJSON', '"); 1', '', 'é')
const { record } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: single, weight: 6 },
    { arbitrary: tie('record'), weight: 1 },
    { arbitrary: fc.array(single, { maxLength: 2 }), weight: 1 },
  ),
  record: fc
    .uniqueArray(fc.tuple(name, tie('value')), { selector: ([key]) => key, maxLength: 4 })
    .map(recordOf),
}))

/** Rows that repeat long enough to be compiled, then near misses of them, and strangers. */
const rowsThatRepeat = fc
  .tuple(fc.array(record, { minLength: 1, maxLength: 3 }), fc.array(fc.oneof(single, record)))
  .map(([repeated, others]) => [
    ...repeated.flatMap((row) => range(34).map(() => row)),
    ...repeated.flatMap((row) =>
      others.flatMap((other, index) => {
        const entries = Object.entries(row)
        const place = index % (entries.length + 1)
        return [
          recordOf(entries.toSpliced(place, 1, [entries[place]?.[0] ?? 'new', other])),
          recordOf(entries.toSpliced(place, 1)),
          recordOf(entries.toReversed()),
          other,
        ]
      }),
    ),
  ])

test('a number is spelt as String spells it', () => {
  const out = new ByteWriter()
  fc.assert(
    fc.property(number, (value) => {
      out.number(value, 0x2e)
      return out.take().toString() === String(value)
    }),
    { numRuns: 20_000, examples: [[-0], [1e-6], [1e-7], [1e9], [999999999.999999], [-1.5e-6]] },
  )
})

test('compiled JSON equals the plain kind', () => {
  fc.assert(
    fc.property(rowsThatRepeat, (rows) => {
      const lines = rows.map((row) => toJsonText(row))
      expect(encoded(encodeNdjson(), rows)).toBe(`${lines.join('\n')}\n`)
      expect(encoded(encodeJson(false), rows)).toBe(`[\n${lines.join(',\n')}\n]\n`)
    }),
  )
})

describe('CSV equals a writer that holds every row and joins text', () => {
  const styles = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '§', ' ', '-'),
    decimal: fc.constantFrom('.', ','),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    hasHeader: fc.constant(true),
    escapeFormulas: fc.constant(false),
  })

  function columnsOf(rows: unknown[]) {
    const columns = new ColumnSet()
    for (const row of rows) columns.add(cellsOf(row).map(([key]) => key))
    return columns.orderedNames()
  }

  function model({ delimiter, decimal, lineEnd }: CsvStyle, columns: string[], rows: unknown[]) {
    function line(texts: string[], isLone: boolean) {
      const marks = [...'"\r\n', delimiter, ...(isLone ? ',;|\t' : '')]
      const cells = texts.map((cell) =>
        marks.some((mark) => cell.includes(mark)) || cell !== cell.trim()
          ? `"${cell.replaceAll('"', '""')}"`
          : cell,
      )
      return (texts.join('') === '' ? '""' : '') + cells.join(delimiter) + lineEnd
    }
    const textOf = (value: unknown) =>
      typeof value === 'number' ? String(value).replace('.', decimal) : cellText(value)
    const lines = rows.map((row) => {
      const cells = new Map(cellsOf(row))
      return line(
        columns.map((column) => textOf(cells.get(column))),
        columns.length === 1,
      )
    })
    return line(columns, true) + lines.join('')
  }

  test('with all columns, also when threads make the blocks', () => {
    fc.assert(
      fc.property(styles, rowsThatRepeat, fc.nat(200), (style, rows, cut) => {
        const columns = columnsOf(rows)
        fc.pre(columns.length > 0)
        const expected = model(style, columns, rows)
        expect(encoded(encodeAllColumns(style, quiet), rows)).toBe(expected)

        const gatherer = encodeAllColumns(style, quiet)
        for (const share of [rows.slice(0, cut), rows.slice(cut)]) {
          const blocks = new CsvBlocks(style, quiet, (block) =>
            gatherer.addBlock!(structuredClone(block)),
          )
          blocks.add(share)
          blocks.flush()
        }
        expect(encoded(gatherer, [])).toBe(expected)
      }),
    )
  })

  test('with given columns', () => {
    fc.assert(
      fc.property(styles, rowsThatRepeat, (style, rows) => {
        const columns = [...columnsOf(rows).slice(1).reverse(), 'absent']
        expect(encoded(encodeColumns(style, columns, quiet), rows)).toBe(
          model(style, columns, rows),
        )
        const all = [...columnsOf(rows), 'absent']
        expect(encoded(encodeFixedColumns(style, all, quiet), rows)).toBe(model(style, all, rows))
      }),
    )
  })
})
