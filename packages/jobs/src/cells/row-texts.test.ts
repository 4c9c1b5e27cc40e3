import { readFileSync } from 'node:fs'
import { fromSpec, run } from '@keyfold/core'
import { expr } from '@keyfold/expr'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { keyfold } from '../../../../test/command.js'
import { scratchFolder } from '../../../../test/files.js'
import { QUIET_CALLER } from '../../../../test/caller.js'
import { range } from '../../../../test/support.js'
import { TABLE_STEPS } from '../../../../test/table-steps.js'
import { writeJob } from '../output/write-job.js'

const { file } = scratchFolder()

/** No two cells of `a` and `b` have one value, so each number has one right spelling. */
function tableOf(length: number) {
  const cells = range(length).map((t) => [
    t,
    `k${t % 3}:x`,
    `${100 + ((t * 7) % length)}.5${'0'.repeat(t % 3)}`,
    `${900_000 - t}.25${'0'.repeat(t % 2)}`,
  ])
  const records = cells.map(([t, k, a, b]) => ({ t, k, a: Number(a), b: Number(b) }))
  const spellings = new Map(
    cells.flatMap(([, , a, b]) => [a, b].map((cell) => [Number(cell), cell])),
  )
  return { csv: `t,k,a,b\n${cells.map((row) => `${row.join()}\n`).join('')}`, records, spellings }
}

test('a cell is written with its value, and with its own spelling or none', () => {
  const { csv, records, spellings } = tableOf(20)
  const [input, target, rejects] = [file('in.csv', csv), file('out.csv'), file('rejects.ndjson')]
  const steps = fc.array(fc.constantFrom(...TABLE_STEPS), { minLength: 1, maxLength: 3 })
  return fc.assert(
    fc.asyncProperty(steps, fc.constantFrom(1024, 2 ** 30), async (items, memory) => {
      const request = { files: [input], pipeline: { items }, read: {}, options: { format: 'csv' } }
      await writeJob({ ...request, target, rejects, memory }, QUIET_CALLER)
      const [names, ...lines] = readFileSync(target, 'utf8')
        .trimEnd()
        .split('\n')
        .map((line) => line.split(','))
      const rows: any[] = run(records, fromSpec(items, { expr }), { onReject() {}, onWarning() {} })
      expect(lines).toHaveLength(rows.length)
      // Only these steps put a value of `a` or `b` into a field that is not simply kept.
      const isWritten = /"(lag|aggregate|unpivot|x\.a|cast|\$\.\.b)"/.test(JSON.stringify(items))
      lines.forEach((cells, index) =>
        names!.forEach((name, place) => {
          const value = rows[index][name]
          if (typeof value !== 'number') return
          const spelt = spellings.get(value) ?? String(value)
          expect(isWritten ? [spelt, String(value)] : [spelt]).toContain(cells[place])
        }),
      )
    }),
    { numRuns: 400 },
  )
})

test.each([
  '[{assign: {c: {expr: a * 2}}}, {omit: [c]}]',
  '[{assign: {c: {expr: a * 2}}}, {top: {n: 5000, order: t}}, {omit: [c]}]',
  '[{top: {n: 5000, order: t}}]',
  '[{unique: {by: t}}, {annotate: {by: k, fields: {n: count}}}, {omit: [n]}, {orderBy: t}]',
])('spellings go through threads and spills: %s', async (pipeline) => {
  const { csv } = tableOf(3001)
  for (const flags of [
    ['--workers', '2'],
    ['--memory', '64kb'],
  ]) {
    const { stdout, stderr } = await keyfold([
      'run',
      pipeline,
      file('large.csv', csv),
      '--to',
      'csv',
      ...flags,
    ])
    expect({ stdout, stderr }).toEqual({ stdout: csv, stderr: '' })
  }
})
