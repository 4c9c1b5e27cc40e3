import * as fs from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { readBatches, readRecords, writeRecords } from '@keyfold/formats'
import type { FormatPlugin } from '@keyfold/formats/plugin'
import { describe, expect, test } from 'vitest'
import { root, scratchFolder } from './files.js'
import { collect } from './support.js'

const { file } = scratchFolder()
// Threads start from the built entry.
const { runFiles } = await import(pathToFileURL(join(root, 'dist/esm/jobs.js')).href)

/** Enough for three reads. The column `note` draws a warning, which comes between planning and reading. */
const ROWS = 40_000
const table = (n: number) =>
  `n,note,pad\n${n},NA,x\n${`${n},5,${'x'.repeat(60)}\n`.repeat(ROWS - 1)}`

/** With an old time, so that a change shows however coarse the clock is. */
function oldFile(name: string, content: string | Buffer) {
  fs.utimesSync(file(name, content), 1000, 1000)
  return file(name)
}

const replace = (path: string) => fs.renameSync(file('next', table(2)), path)
const append = (path: string) => fs.appendFileSync(path, '1,5,x\n')
const inPlace = Object.entries({
  'rewritten with the same size': (path: string) => fs.writeFileSync(path, table(2)),
  'rewritten longer': (path: string) => fs.writeFileSync(path, table(22)),
  'cut short': (path: string) => fs.truncateSync(path, table(1).indexOf('\n', 1_500_000) + 1),
})
const changed = (path: string) => ({
  code: 'bad-file',
  message: expect.stringContaining(`${path}: it changed while it was being read`),
})

type Change = (path: string) => void

async function sumOf(records: AsyncIterable<any>, afterFirst = () => {}) {
  let sum = 0
  for await (const { n } of records) {
    if (sum === 0) afterFirst()
    sum += n
  }
  return sum
}

const onThreads = (workers: number) => (path: string, onWarning: () => void) =>
  sumOf(
    runFiles(path, [{ aggregate: { fields: { n: { sum: 'n' }, note: { first: 'note' } } } }], {
      workers,
      onWarning,
    }),
  )

describe.each([
  ['readRecords', (path, onWarning) => sumOf(readRecords(path, { onWarning })), ROWS + 1],
  ['runFiles on one thread', onThreads(1), ROWS + 1],
  ['runFiles on two threads', onThreads(2), ROWS],
] satisfies [string, ReturnType<typeof onThreads>, number][])('%s', (_, sum, withAppended) => {
  const run = (change: Change) => sum(oldFile('a.csv', table(1)), () => change(file('a.csv')))

  test.each([...inPlace, ['replaced', replace] as const])(
    'fails if the file is %s once it is planned',
    (_, change) => expect(run(change)).rejects.toMatchObject(changed(file('a.csv'))),
  )

  test('fails if the new file has the old size and time', () =>
    expect(run(() => oldFile('a.csv', table(2)))).rejects.toMatchObject(changed(file('a.csv'))))

  test('reads a file that is appended to', () => expect(run(append)).resolves.toBe(withAppended))
})

describe('a file that is already open', () => {
  const run = (change: Change, path = oldFile('b.csv', table(1))) =>
    sumOf(readRecords(path, { null: 'NA' }), () => change(path))

  test.each(inPlace)('fails the run if it is %s', (_, change) =>
    expect(run(change)).rejects.toMatchObject(changed(file('b.csv'))),
  )

  test('is said to have changed, and not to be damaged, if it is gzipped', () => {
    const path = oldFile('b.csv.gz', gzipSync(table(1), { level: 0 }))
    return expect(run(() => fs.truncateSync(path, 9), path)).rejects.toMatchObject(changed(path))
  })

  test('is read to its end if it is replaced, deleted or appended to', async () => {
    expect(await run(replace)).toBe(ROWS)
    expect(await run(fs.rmSync)).toBe(ROWS)
    expect(await run(append)).toBe(ROWS + 1)
  })

  test('may be the output', async () => {
    const path = oldFile('b.csv', table(1))
    await pipeline(readRecords(path, { infer: false }), writeRecords(path))
    expect(fs.readFileSync(path, 'utf8') === table(1)).toBe(true)
  })
})

test.each(['goes on', 'throws'])('a change is noticed under a plugin that %s', async (then) => {
  const path = oldFile('c.own', table(1))
  const plugin: FormatPlugin = {
    name: 'own',
    extensions: ['own'],
    matches: () => false,
    survey: async () => ({ sections: [{ place: 0, bytes: 1 }] }),
    async *read() {
      replace(path)
      if (then === 'throws') throw new Error('bad footer')
      yield [{ n: 1 }]
    },
  }
  await expect(collect(readBatches(path, { plugins: [plugin] }))).rejects.toMatchObject(
    changed(path),
  )
})

test('a gzipped lookup table is read from its temporary copy', async () => {
  const from = file('names.csv.gz', gzipSync('id,name\n1,one\n'))
  const rows = runFiles(file('ids.csv', 'id\n1\n'), [
    { lookup: { from, key: 'id', on: 'id', value: 'name', as: 'name' } },
  ])
  expect(await collect(rows)).toEqual([{ id: 1, name: 'one' }])
})

test.each(['/proc/uptime', '/sys/devices/system/cpu/online'].filter(fs.existsSync))(
  '%s is read, though its size is not what it says',
  async (path) => expect(await collect(readRecords(path, { format: 'lines' }))).toHaveLength(1),
)
