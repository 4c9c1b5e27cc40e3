import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

import { expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { parseLines } from '../../../../test/command.js'
import { QUIET_CALLER } from '../../../../test/caller.js'

import { writeJob } from './write-job.js'

const { folder } = scratchFolder()
const [file, rejectsFile] = [join(folder, 'table.csv'), join(folder, 'rejects.ndjson')]

/** The lines with which a pipeline replaces a file. */
async function linesOf(
  csv: string,
  items: unknown[],

  { delimiter = ',', decimal = '.' }: any = {},
) {
  writeFileSync(file, csv)

  await writeJob(
    {
      files: [file],
      pipeline: { items },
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
  expect(await linesOf(PRICES, items)).toEqual({ text, rejects: [] })
})

test('a reject does not show the spellings', async () => {
  const { rejects } = await linesOf(PRICES, [{ where: { k: 'y' } }, { cast: { k: 'number' } }])
  expect(rejects).toEqual([{ k: 'y', a: 2, b: 1e-8 }])
})

test('spellings keep their decimals when the mark changes or thousands are grouped', async () => {
  const { text } = await linesOf('k;v\na;1.250,50\nb;0,00\n', [], {
    delimiter: ';',
    decimal: ',',
  })
  expect(text).toBe('a;1250,50\nb;0,00\n')
})
