import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { QUIET_CALLER } from '../../../../test/caller.js'
import { scratchFolder } from '../../../../test/files.js'
import { range, seededRandom } from '../../../../test/support.js'
import { writeJob, type WriteRequest } from '../output/write-job.js'
import type { Plan } from '../plan/plan.js'
import type { JoinKind } from './matching.js'
import { SpellingCheck } from './spelling-check.js'

const { file } = scratchFolder()
const target = file('out')

/** A text for null keeps cells from being copied, and so little memory has the `join` step do the matching. */
const PLAIN = { read: { null: 'in no cell' }, memory: '50kb' }

async function outcome(
  texts: readonly string[],
  on: string[],
  kind: JoinKind,
  request: Partial<WriteRequest>,
) {
  const warnings: string[] = []
  const side = { paths: on, items: [] }
  let isCopying = false
  await writeJob(
    {
      files: texts.map((text, at) => file(`${at}.csv`, text)),
      join: { left: side, right: side, kind },
      pipeline: { items: [] },
      read: {},
      target,
      options: { format: 'csv' },
      ...request,
    },
    {
      ...QUIET_CALLER,
      onWarning: (warning) => void warnings.push(String(warning)),
      onPlan: (plan) => (isCopying = (plan as Plan).writing.copying !== undefined),
    },
  )
  return { isCopying, text: readFileSync(target, 'utf8'), warnings: warnings.sort() }
}

const NUMBERS = [
  '7',
  '7',
  '7.0',
  '"7.00"',
  '1.10',
  '1.1',
  '0',
  '-0',
  '',
  '1e3',
  '0.12345678901234567',
]
const TEXTS = ['a', '', '"b,c"', '"q""r"', 'é', '=1', ' s', '"x\ny"', '5" pipe', 'long'.repeat(20)]
const STEPS = [[{ where: 'n > 3' }], [{ select: ['v_right', 't'] }], [{ orderBy: 'v' }]]

test('lines that are joined in memory give the rows and warnings that values give on disk', async () => {
  const random = seededRandom(1)
  const pick = <T>(items: readonly T[]) => items[random(items.length)]!
  const table = (last: string) => {
    const rows = range(70).map((n) => {
      const key = random(2) === 0 ? pick(NUMBERS) : random(200)
      const cells = [pick(TEXTS), key, pick(NUMBERS), n, pick(TEXTS)]
      return cells.join() + pick(['\n', '\n', '\n', '\r\n', ',\n'])
    })
    const usual = range(40).map((n) => `a${n},${n + 300},2.5,${n},b\n`)
    return `t,k,v,n,${last}\n${usual.join('')}${rows.join('')}`
  }
  let copied = 0
  for (const kind of ['inner', 'left', 'full'] as const) {
    for (const on of [['k'], ['t'], ['t', 'k']]) {
      for (const items of [[], pick(STEPS)]) {
        const texts = [table('constructor'), table('2024')]
        const request = { pipeline: { items }, options: { format: pick(['csv', 'csv', 'ndjson']) } }
        const fast = await outcome(texts, on, kind, request)
        const plain = await outcome(texts, on, kind, { ...request, ...PLAIN })
        expect({ ...fast, isCopying: false }).toEqual(plain)
        if (fast.isCopying) copied++
      }
    }
  }
  expect(copied).toBeGreaterThan(6)
})

test('one number in two spellings is not compared pair by pair', async () => {
  const part = vi.spyOn(SpellingCheck.prototype, 'part')
  const table = (key: string) => `k,v\n${`${key},x\n`.repeat(500)}`
  const { text, warnings } = await outcome([table('7'), table('7.0')], ['k'], 'full', {})
  expect(text).toBe(`k,v,v_right\n${'7,x,\n'.repeat(500)}${'7.0,,x\n'.repeat(500)}`)
  expect(warnings).toEqual([expect.stringContaining('two spellings')])
  expect(part.mock.calls.length).toBeLessThan(1500)
  part.mockRestore()
})

test('a limit does not cut off the warnings', async () => {
  const texts = ['k,a\n1,x\n2,x\n7,x\n', 'k,b\n1,y\n2,y\n7.0,y\n']
  const { warnings } = await outcome(texts, ['k'], 'inner', { pipeline: { items: [{ limit: 1 }] } })
  expect(warnings).toEqual([expect.stringContaining('two spellings')])
})
