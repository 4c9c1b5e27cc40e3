import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cast, perGroup, type KeyfoldError } from '@keyfold/core'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { range } from '../../../../test/support.js'
import { runFiles } from '../index.js'
import { lineAt, LineIndex } from './lines.js'

const { folder } = scratchFolder()

test('a record that is rejected when its session closes has its line', async () => {
  const file = join(folder, 'session.csv')
  const rows = range(500).map((n) => `${1_700_000_000_000 + n},${n === 3 ? 'maybe' : 'true'}\n`)
  writeFileSync(file, `at,isPaid\n${rows.join('')}`)
  const step = perGroup({ window: { time: 'at', gap: '1s' }, step: cast({ isPaid: 'boolean' }) })
  const lines: unknown[] = []
  const onReject = (error: KeyfoldError) => void lines.push(error.line)
  for await (const row of runFiles([file], step, { onReject })) expect(row).toBeDefined()
  expect(lines).toEqual([5])
})

test('an index that need not keep all stays small, and knows the latest records', () => {
  const index = new LineIndex(false)
  // No two gaps between lines are alike, so there are many runs.
  const lineOf = (record: number) => record * record + 1
  for (const batch of range(100)) {
    const lines = range(500).map((at) => lineOf(500 * batch + at))
    index.add({ records: lines, lines })
  }
  expect(index.runs.length).toBeLessThan(10_000)
  expect(lineAt(index.runs, 49_000)).toBe(lineOf(49_000))
  expect(lineAt(index.runs, 0)).toBeUndefined()
})
