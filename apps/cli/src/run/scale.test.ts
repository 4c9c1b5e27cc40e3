import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { keyfold, parseLines } from '../../../../test/command.js'
import { scratchFolder } from '../../../../test/files.js'
import { range } from '../../../../test/support.js'

const { file } = scratchFolder()

const rows = range(30_000).map((n) => ({
  k: `k${(n * 7919) % 1009}`,
  c: 2000 + (n % 7),
  v: n / 7,
  note: n % 3 ? 'plain' : 'x\n1,2,3,4\n"y"',
}))
const csvLines = rows.map(({ k, c, v, note }) => `${k},${c},${v},"${note.replaceAll('"', '""')}"\n`)
const jsonLines = rows.map((row) => `${JSON.stringify(row)}\n`)
const spoil = (lines: string[], ...bad: string[]) =>
  [...lines.slice(0, 20_000), bad[0], ...lines.slice(20_000), bad[1]].join('')

describe.each([
  [
    file('clean.csv', `k,c,v,note\n${csvLines.join('')}`),
    file('bad.csv', `k,c,v,note\n${spoil(csvLines, 'k1,2000,oops,x\n', '1,2,3,4,5\n')}`),
  ],
  [
    file('clean.ndjson', jsonLines.join('')),
    file('bad.ndjson', spoil(jsonLines, '{"v":"oops"}\n', '{"note":tru}\n')),
  ],
])('threads give what one thread gives (%#)', (clean, bad) => {
  const both = (args: string[]) =>
    Promise.all(
      ['1', '3'].map((workers) =>
        keyfold([...args.map((arg) => arg.replace('%', workers)), '--workers', workers]),
      ),
    )

  test.each([
    '[{aggregate: {by: [k, c], fields: {s: {sum: v}, sd: {stddev: v}, f: {first: note}, l: {last: v}}}}, {orderBy: c}]',
    '[{where: {v: {gt: 9}}}, {pivot: {by: k, column: c, value: {mean: v}}}]',
    '[{top: {n: 2, by: c, order: k}}]',
  ])('%s', async (pipeline) => {
    const [one, three] = await both(['run', pipeline, clean, '--memory', '3mb'])
    expect(one).toMatchObject({ code: 0, stderr: '', stdout: expect.stringContaining('"k":"k0"') })
    expect(three).toEqual(one)
  })

  test.each([
    ['csv', '[{where: {v: {gt: 9}}}]'],
    ['csv', '[{assign: {late: {expr: "v > 4000 ? {deep: v} : null"}}}]'],
    ['ndjson', '[{select: [note, c]}]'],
  ])('%s output of %s', async (format, pipeline) => {
    const [one, three] = await both(['run', pipeline, clean, '--to', format, '--memory', '1mb'])
    expect(one).toMatchObject({ code: 0, stderr: '', stdout: expect.stringContaining('plain') })
    expect(three).toEqual(one)
  })

  test('the rows before an error, where no step keeps state', async () => {
    const [one, three] = await both(['convert', '--assign', 'w=v * 2', bad])
    expect(one).toMatchObject({ code: 1, stderr: expect.stringContaining('assign, record 20001') })
    expect(three).toEqual(one)
  })

  test('errors and rejects, with their lines', async () => {
    const sum = ['aggregate', '--by', 'k', '--field', 's=sum:v', clean, bad]
    const [one, three] = await both(sum)
    expect(one).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/line \d{5}, aggregate, record 50001/),
    })
    expect(three).toEqual(one)
    await both([...sum, '--rejects', file('rejects%.ndjson')])
    const [first, second] = [1, 3].map((workers) =>
      parseLines(readFileSync(file(`rejects${workers}.ndjson`), 'utf8')),
    )
    expect(first).toHaveLength(2)
    expect(second).toEqual(first)
  })
})

describe('in a small heap', () => {
  const path = file(
    'wide.ndjson',
    range(400_000)
      .map((n) => `{"id":"key-${n}","one":1,"few":${n % 50},"pad":"${n}${'x'.repeat(60)}"}\n`)
      .join(''),
  )
  const small = (...args: string[]) =>
    keyfold([...args, path], { nodeFlags: ['--max-old-space-size=64'] })

  test('more keys than fit are spilled, with no flag', async () => {
    const { stdout } = await small(
      'run',
      '[{group: {by: id}}, {orderBy: {desc: id}}, {aggregate: {fields: {n: count, top: {first: id}}}}]',
    )
    expect(stdout).toBe('{"n":400000,"top":"key-99999"}\n')
  })

  test('many large groups pass one at a time', async () => {
    const { stdout, stderr } = await small('group', '--by', 'few', '-o', file('groups.ndjson'))
    expect([stdout, stderr]).toEqual(['', ''])
    expect(
      parseLines(readFileSync(file('groups.ndjson'), 'utf8')).map(({ items }) => items.length),
    ).toEqual(Array(50).fill(8000))
  })

  test.concurrent.each([
    ['[{group: {by: one}}]', 'group: one group has to be in memory whole'],
    ['[{nest: {by: id}}]', 'the state of this step has to be in memory whole'],
  ])('%s says that it cannot spill, before the heap dies', async (pipeline, message) => {
    expect(await small('run', pipeline)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    })
  })
})
