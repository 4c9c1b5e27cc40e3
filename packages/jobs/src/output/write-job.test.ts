import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { parseLines } from '../../../../test/command.js'
import { QUIET_CALLER } from '../../../../test/caller.js'
import { range } from '../../../../test/support.js'
import { writeJob } from './write-job.js'

const { folder } = scratchFolder()
const [file, rejectsFile] = [join(folder, 'table.csv'), join(folder, 'rejects.ndjson')]

/** A step that changes nothing, but does not say that it only chooses rows, so that none is copied. */
const NO_COPYING = { omit: [] }

/** The lines with which a pipeline replaces a file: by copying rows where it can, or else plainly. */
async function linesOf(
  csv: string,
  items: unknown[],
  isFast: boolean,
  { delimiter = ',', decimal = '.' }: any = {},
) {
  writeFileSync(file, csv)

  await writeJob(
    {
      files: [file],
      pipeline: { items: isFast ? items : [...items, NO_COPYING] },
      read: { format: 'csv', delimiter, decimal, skipLines: 0 },
      target: file,
      options: { format: 'csv' },
      rejects: rejectsFile,
    },
    QUIET_CALLER,
  )
  const rejects = parseLines(readFileSync(rejectsFile, 'utf8')).map(
    ({ record, text }) => record ?? text,
  )
  return { text: readFileSync(file, 'utf8').replace(/.*\n/, ''), rejects }
}

const TEXTS = [
  'a',
  '',
  '""',
  '"a"',
  '"a,b;c"',
  '"a""b"',
  'a"b',
  ' a',
  'a ',
  'é\u00a0',
  '=1',
  '-x',
  '-1',
  '"x\ny"',
  ' "a,;"',
  '"a,;" ',
  '\ta',
  '東京',
]
const NUMBERS = [
  '1',
  '',
  '1.10',
  '-0',
  '0.000',
  '0.00000001',
  '1e3',
  '+5',
  ' 5',
  '"7"',
  '1 000',
  '12345678901234567890',
  '0.12345678901234567',
  'n/a',
  '007',
]

test('copying rows gives what writing their values gives', () => {
  const cell = (choices: string[]) =>
    fc.oneof({ arbitrary: fc.constant(choices[0]!), weight: 2 }, fc.constantFrom(...choices))
  const row = fc.tuple(
    cell(TEXTS),
    cell(NUMBERS),
    fc.nat(3).map(String),
    cell(TEXTS),
    fc.constantFrom(4, 4, 4, 4, 3, 5),
    fc.constantFrom('\n', '\r\n'),
  )
  const pipelines = [
    [],
    [{ where: { k: { gt: 0 } } }],
    [{ where: 'n > 0' }, { orderBy: { desc: 'k' } }],
    [{ unique: { by: ['t', 'n'] } }],
  ]
  return fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 60, size: 'max' }),
      fc.constantFrom(...pipelines),
      fc.boolean(),
      async (rows, items, isGerman) => {
        const style = isGerman
          ? ({ delimiter: ';', decimal: ',' } as const)
          : ({ delimiter: ',', decimal: '.' } as const)
        // The first rows are always built whole, and these also settle the types.
        const usual = range(210).map(() => ['a', '2.5', '1', 'b', 4, '\n'] as const)
        const lines = [...usual, ...rows].map(
          ([t, n, k, u, width, end]) =>
            [t, n.replace('.', style.decimal), k, u, ''].slice(0, width).join(style.delimiter) +
            end,
        )
        const csv = `t,n,k,u\n`.replaceAll(',', style.delimiter) + lines.join('')
        expect(await linesOf(csv, items, true, style)).toEqual(
          await linesOf(csv, items, false, style),
        )
      },
    ),
  )
})

const PRICES = 'k,a,b\nx,1.10,1.1\ny,2.0,0.00000001\nx,1.1,1.1\n'

test.each([
  [[{ rename: { a: 'z' } }], 'x,1.10,1.1\ny,2.0,0.00000001\nx,1.1,1.1\n'],
  [[{ select: { b: 'a', a: 'b' } }], '1.10,1.1\n2.0,0.00000001\n1.1,1.1\n'],
  [[{ assign: { a: { expr: 'a + 1' } } }, { omit: ['k'] }], '2.1,1.1\n3,0.00000001\n2.1,1.1\n'],
  [[{ orderBy: { desc: 'a' } }, 'flatten', { limit: 2 }], 'y,2.0,0.00000001\nx,1.10,1.1\n'],
  [['unique'], 'x,1.10,1.1\ny,2.0,0.00000001\n'],
  [
    [{ annotate: { by: 'k', fields: { n: 'count' } } }, { select: ['a', 'n'] }],
    '1.10,2\n2.0,1\n1.1,2\n',
  ],
  [[{ group: { by: 'k' } }, { select: ['items[0]'] }], 'x,1.1,1.1\ny,2,1e-8\n'],
])('unchanged numbers keep their spelling through %j', async (items, text) => {
  expect(await linesOf(PRICES, items, false)).toEqual({ text, rejects: [] })
})

test('a reject does not show the spellings', async () => {
  const { rejects } = await linesOf(
    PRICES,
    [{ where: { k: 'y' } }, { cast: { k: 'number' } }],
    false,
  )
  expect(rejects).toEqual([{ k: 'y', a: 2, b: 1e-8 }])
})

test('spellings keep their decimals when the mark changes or thousands are grouped', async () => {
  const { text } = await linesOf('k;v\na;1.250,50\nb;0,00\n', [], false, {
    delimiter: ';',
    decimal: ',',
  })
  expect(text).toBe('a;1250,50\nb;0,00\n')
})
