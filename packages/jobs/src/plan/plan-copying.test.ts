import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { QUIET_CALLER } from '../../../../test/caller.js'
import { scratchFolder } from '../../../../test/files.js'
import { range } from '../../../../test/support.js'
import { writeJob } from '../output/write-job.js'
import type { Plan } from './plan.js'

const { folder } = scratchFolder()
const [file, other, rejects] = ['table.csv', 'out', 'rejects.ndjson'].map((name) =>
  join(folder, name),
) as [string, string, string]

/** A text for null keeps cells from being copied, even if no cell holds it. */
const NO_COPYING = { null: 'in no cell' }

/** All that a job gives. `in place` writes CSV over its input, which keeps the delimiter and the decimal mark. */
async function outcome(
  csv: string,
  items: unknown[],
  format: string,
  read: object,
  keepsGoing = true,
) {
  writeFileSync(file, csv)
  writeFileSync(rejects, '')
  const target = format === 'in place' ? file : other
  const warnings: string[] = []
  let plan!: Plan
  await writeJob(
    {
      files: [file],
      pipeline: { items },
      read: { format: 'csv', skipLines: 0, ...read },
      target,
      options: { format: format === 'in place' ? 'csv' : format },
      rejects: keepsGoing ? rejects : undefined,
    },
    {
      ...QUIET_CALLER,
      onWarning: (warning) => void warnings.push(JSON.stringify(warning)),
      onPlan: (made) => (plan = made as Plan),
    },
  )
  const [text, rejected] = [target, rejects].map((name) => readFileSync(name, 'utf8'))
  return { result: { text, rejected, warnings: warnings.sort() }, plan }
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
  '\u3000a',
  'a\u2003',
  '\ufeffa',
  'aß',
  '€',
  'a\\b',
  'a\tb',
  'a\x01',
  '"a\r\nb"',
  '""""',
  '" a,"',
  '"=a,"',
  '😀',
  'more than eight bytes',
  'a|b',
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
  '100',
  '-1.5',
  '0.5',
  '-0.0',
  '10.00',
  '123456789012345',
]

/** Each with the columns whose values it needs. */
const COPYING: [items: unknown[], read: string[]][] = [
  [[], []],
  [[{ where: { k: { gt: 0 } } }], ['k']],
  [
    [{ where: 'n > 0' }, { orderBy: { desc: 'k' } }],
    ['n', 'k'],
  ],
  [[{ omit: ['u'] }], []],
  [[{ select: ['u', 't', 'n'] }], []],
  [[{ rename: { t: 'u', u: 't', n: '2024' } }], []],
  [[{ rename: { k: 'key' } }, { where: 'key > 1' }], ['k']],
  [[{ select: { one: 'n', again: 'n', u: 'u' } }], []],
  [[{ select: { u: 'u', twice: { expr: 'n * 2' }, t: 't' } }], ['n']],
  [[{ assign: { k: { expr: 'k > 1 ? [k, n] : null' }, 'x.y': 'k' } }], ['n', 'k']],
  [[{ cast: { k: 'string' } }, { omit: ['t'] }], ['k']],
  [
    [{ lookup: { from: [{ k: 1, v: 'a,b' }], on: 'k', key: 'k', missing: 'keep', as: 'found' } }],
    ['k'],
  ],
  [[{ split: { path: 'u', on: 'a' } }, { explode: 'u' }], ['u']],
  [[{ orderBy: 'k' }, { omit: ['k'] }], ['k']],
  [[{ assign: { m: { expr: '-k' } } }, { orderBy: 'm' }, { limit: 400 }], ['k']],
  [[{ unique: { by: ['t', 'n'] } }], ['t', 'n']],
  [[{ top: { n: 3, by: 't', order: { desc: 'k' } } }], ['t', 'k']],
  [[{ tail: 50 }], []],
  [[{ annotate: { by: 'k', fields: { place: 'index' } } }], ['k']],
  [[{ perGroup: { by: 'k', step: [{ tail: 50 }] } }], ['k']],
  [[{ perGroup: { step: [{ orderBy: 'k' }, { where: 'n > 1' }] } }], ['n', 'k']],
]

const NOT_COPYING = [
  [{ prune: { path: 'u', where: { $: 'a' } } }],
  [{ perGroup: { step: [{ prune: { path: 'u', where: { $: 'a' } } }] } }],
  [{ group: { by: 'k' } }],
  [{ rename: { t: 'inner.t', u: 'inner.u', n: 'inner.n' } }],
  [{ assign: { all: '$' } }],
]

/** The first rows are always built whole, and these also settle the types. */
const USUAL = range(300).map(() => ['a', '2.5', '1', 'b'])
const CLEAN = `t,n,k,u\n${USUAL.join('\n')}\n`

test.each(COPYING)('%j makes values only of %j', async (items, read) => {
  const { plan } = await outcome(CLEAN, items, 'ndjson', {}, false)
  expect(plan.splits.settings.copying?.read).toEqual(read)
})

test.each(NOT_COPYING)('%j copies no cell', async (...items) => {
  const { plan } = await outcome(CLEAN, items, 'ndjson', {}, false)
  expect(plan.splits.settings.copying).toBeUndefined()
})

test.each([
  [{ orderBy: 'k' }, { where: 'n > 1' }],
  [{ tail: 400 }, { where: 'n > 1' }],
])('inner steps can read a record that %j has held', async (...step) => {
  const csv = `${CLEAN}c,0.5,1,d\ne,3,1,f\n`
  const { result } = await outcome(csv, [{ perGroup: { step } }], 'csv', {}, false)
  expect(result.text).toBe(`${CLEAN}e,3,1,f\n`)
})

test.each([
  ['name', 'a|b', '"a|b"'],
  ['name', '"a,b"', '"a,b"'],
  ['price', '1,5', '"1,5"'],
])('a lone column %s has quotes around %s, however far down', async (name, cell, written) => {
  const lines = `${'1\n'.repeat(400)}${cell}\n`
  const read = {
    delimiter: ';',
    decimal: ',',
    type: { [name]: name === 'name' ? 'text' : 'number' },
  }
  const { result } = await outcome(`${name}\n${lines}`, [], 'in place', read, false)
  expect(result.text!.split('\n').at(-2)).toBe(written)
})

test('a reject names the value that rename would overwrite', async () => {
  const { result } = await outcome(CLEAN, [{ rename: { t: 'u' } }], 'csv', {})
  const last = JSON.parse(result.rejected!.trimEnd().split('\n').at(-1)!)
  expect(last.reason).toBe('"b" is already there, and would be overwritten')
})

test('a column that is only copied is still offered for a misspelt path', async () => {
  const csv = `id,name,price\n${range(400)
    .map((id) => `${id},a,1\n`)
    .join('')}`
  const items = [{ where: 'id > 300' }, { where: 'prise > 1' }]
  const { result } = await outcome(csv, items, 'ndjson', {})
  expect(result.warnings.join()).toMatch(/did you mean \W+price/)
})

test('copying cells gives the rows, rejects and warnings that writing their values gives', () => {
  const cell = (choices: string[]) =>
    fc.oneof({ arbitrary: fc.constant(choices[0]!), weight: 2 }, fc.constantFrom(...choices))
  const row = fc.tuple(
    fc.constantFrom(0, 0, 0, 40),
    fc.tuple(
      cell(TEXTS),
      cell(NUMBERS),
      fc.constantFrom('', '0', '1', '2', '3'),
      cell(TEXTS),
      fc.constant(''),
    ),
    fc.constantFrom(4, 4, 4, 4, 4, 4, 3, 5),
    fc.constantFrom('\n', '\r\n'),
  )
  // Each odd cell once, among usual rows, so that the generated reader and writer are sure to meet it.
  const eachOddity = [
    ...TEXTS.map((text) => [text, '1', '1', text, '']),
    ...NUMBERS.map((number) => ['a', number, '1', 'b', '']),
  ].map((cells) => [40, cells, 4, '\n'])
  const examples = ['csv', 'ndjson'].map(
    (format) => [eachOddity, [], format, { delimiter: ',', decimal: '.' }, true] as never,
  )
  return fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 60, size: 'max' }),
      fc.constantFrom(...COPYING.map(([items]) => items)),
      fc.constantFrom('in place', 'csv', 'tsv', 'ndjson', 'json'),
      fc.constantFrom({ delimiter: ',', decimal: '.' }, { delimiter: ';', decimal: ',' }),
      fc.boolean(),
      async (rows, items, format, style, keepsGoing) => {
        const lineOf = (cells: string[], end = '\n') =>
          cells.with(1, cells[1]!.replace('.', style.decimal)).join(style.delimiter) + end
        const usual = lineOf(USUAL[0]!)
        const lines = rows.map(
          ([count, cells, width, end]) => usual.repeat(count) + lineOf(cells.slice(0, width), end),
        )
        const csv = lineOf(['t', 'n', 'k', 'u']) + usual.repeat(600) + lines.join('')
        const resultWith = (read: object) =>
          outcome(
            csv,
            items,
            format,
            { ...style, type: { n: 'number' }, ...read },
            keepsGoing,
          ).then(
            ({ result }) => result,
            ({ message }) => message,
          )
        expect(await resultWith({})).toEqual(await resultWith(NO_COPYING))
      },
    ),
    { examples },
  )
})
