import { setTimeout } from 'node:timers/promises'
import { agg, aggregate, chain, fromSpec, limit, mapEach, where } from '@keyfold/core'
import { expect, test } from 'vitest'
import { until } from '../../../../test/command.js'
import { events, listLog, windowedSpec } from '../../../../test/following.js'
import { range } from '../../../../test/support.js'
import { runDurably, type CommitStats, type DurableOptions, type Log } from '../index.js'
import { CommitSchedule } from './commit-schedule.js'

/** A job whose output is in memory. */
function job(base: Partial<DurableOptions<any, any>>, keepsRejects = false) {
  const stored = {
    rows: [] as any[],
    rejects: [] as any[],
    checkpoint: undefined as string | undefined,
  }
  const warnings: string[] = []
  const commits: CommitStats[] = []
  const start = (options: Partial<DurableOptions<any, any>> = {}) =>
    runDurably({
      name: 'job',
      log: listLog([]),
      step: chain(),
      output: {
        keepsRejects,
        open: () => ({
          checkpoint: stored.checkpoint,
          commit({ rows, rejects, checkpoint }) {
            stored.rows.push(...rows)
            stored.rejects.push(...rejects)
            stored.checkpoint = checkpoint
          },
        }),
      },
      untilIdle: 0,
      onWarning: (message) => warnings.push(message),
      onCommit: (stats) => commits.push(stats),
      ...base,
      ...options,
    })
  return { stored, warnings, commits, start }
}

const counting = (window: object) => fromSpec([{ aggregate: { window, fields: { n: 'count' } } }])

test('commits by count, and tells the lag, the watermark and the size of the state', async () => {
  const step = counting({ time: '$', size: 10, lateness: 2 })
  const { start, commits, stored, warnings } = job({ log: listLog(range(25), 5), step })
  const last = await start({ commitRecords: 10, commitInterval: '1h' })
  expect(
    commits.map(({ read, written, lag, watermark }) => [read, written, lag, +watermark!]),
  ).toEqual([
    [5, 0, 20, 2],
    [15, 1, 10, 12],
    [25, 2, 0, 22],
  ])
  expect([last.stateSize, warnings]).toEqual([stored.checkpoint!.length, []])
  expect(await start()).toMatchObject({ read: 25, written: 2 })
  expect(commits).toHaveLength(3)
})

test('a large state is committed only after much more work than its last commit took', () => {
  const schedule = new CommitSchedule(10, 0)
  schedule.noteCommit(1000, 60_000)
  expect(schedule.isDue(10, 0)).toBe(true)
  schedule.noteCommit(1e7, 60_000)
  expect([schedule.isDue(1e9, 0), schedule.isDue(0, 2e6)]).toEqual([false, true])
})

test('a window that closes on the clock is committed while the log is silent', async () => {
  const stopping = new AbortController()
  const { start, stored } = job({
    log: listLog([1, 2]),
    step: counting({ time: '$', size: 10, idle: 30 }),
  })
  const running = start({ untilIdle: undefined, commitInterval: 10, signal: stopping.signal })
  await until(() => stored.rows.length > 0)
  stopping.abort()
  await running
  await start({ untilIdle: 60 })
  expect(stored.rows).toMatchObject([{ n: 2 }])
})

test('a log that does not answer is not silent, and holds up neither commits nor a stop', async () => {
  const stopping = new AbortController()
  const batches = [1, 20].map((time) => ({ records: [time], offsets: { only: `${time}` } }))
  const log: Log = { open: () => ({ read: () => batches.shift() ?? new Promise(() => {}) }) }
  const { start, stored } = job({ log, step: counting({ time: '$', size: 10, idle: 100 }) })
  const running = start({ commitInterval: 50, signal: stopping.signal })
  await until(() => stored.rows.length > 0)
  await setTimeout(300)
  stopping.abort()
  await running
  expect(stored.rows).toHaveLength(1)
})

test('the first reject fails the run, with nothing after it committed, unless rejects are kept', async () => {
  const log = listLog([{ v: 1 }, new Error('unreadable'), { v: 'x' }, { v: 2 }], 1)
  const step = aggregate({ running: true, fields: { sum: agg.sum('v') } })
  const strict = job({ log, step, commitRecords: 1 })
  await expect(strict.start()).rejects.toMatchObject({ code: 'malformed', message: 'unreadable' })
  const codes: string[] = []
  await strict.start({ onReject: ({ code }) => codes.push(code) })
  expect([strict.stored.rows, codes]).toEqual([
    [{ sum: 1 }, { sum: 3 }],
    ['malformed', 'wrong-type'],
  ])

  const keeping = job({ log, step }, true)
  expect(await keeping.start()).toMatchObject({ read: 4, written: 2, rejected: 2 })
  expect(keeping.stored.rejects).toMatchObject([
    { reason: 'unreadable' },
    { step: 'aggregate', record: { v: 'x' } },
  ])
})

test('a changed pipeline is refused with the difference, unless it may be upgraded', async () => {
  const { start, stored, warnings } = job({ log: listLog(events(5)), step: fromSpec(windowedSpec) })
  await start()
  const { checkpoint } = stored
  const step = chain(where({ k: 'k1' }), fromSpec(windowedSpec))
  await expect(start({ step })).rejects.toThrow('step 1 (where) was added; give `upgrade: true`')
  await expect(start({ step: counting({ count: 2 }), upgrade: true })).rejects.toThrow(
    '"by" was "k"',
  )
  expect(stored.checkpoint).toBe(checkpoint)
  await start({ step, upgrade: true })
  await start({ step })
  expect(warnings).toEqual(['upgraded: step 1 (where) was added'])
})

test('a checkpoint with any character changed, or of another job, is refused and kept', async () => {
  const { start, stored } = job({ log: listLog([1]), step: counting({ count: 2 }) })
  await start()
  await expect(start({ name: 'other' })).rejects.toThrow('belongs to the job "job"')
  const whole = stored.checkpoint!
  for (const at of range(whole.length)) {
    const damaged = (stored.checkpoint = `${whole.slice(0, at)}\u00a7${whole.slice(at + 1)}`)
    await expect(start({ upgrade: true })).rejects.toThrow('damaged')
    expect(stored.checkpoint).toBe(damaged)
  }
})

test('a limit ends the job for good', async () => {
  const { start, stored } = job({ log: listLog(range(9), 2), step: limit(3), untilIdle: undefined })
  await start()
  await start()
  expect(stored.rows).toEqual([0, 1, 2])
})

test('warns of a step that would never emit', async () => {
  const { start, warnings } = job({ step: aggregate({ fields: { n: agg.count() } }) })
  await start()
  expect(warnings).toEqual([expect.stringMatching(/^aggregate emits only at the end of input/)])
})

test.each([
  [{ unique: {} }, undefined],
  [{ join: { on: 'k' } }, undefined],
  [{ join: { on: 'k', kind: 'left' } }, 'join emits unmatched records only at the end'],
  [{ tail: 1 }, 'tail emits only at the end'],
  [{ orderBy: 'k' }, 'orderBy emits only at the end'],
  [{ top: { n: 1, order: 'k' } }, 'top emits only at the end'],
  [{ annotate: { fields: { n: 'count' } } }, 'annotate emits only at the end'],
])('warns only of rows that are held back: %j', async (spec, warning) => {
  const { start, warnings } = job({ log: listLog([], 1), step: fromSpec([spec]) })
  await start()
  expect(warnings).toEqual(warning === undefined ? [] : [expect.stringContaining(warning)])
})

test('refuses wrong options, and a log that gives no offsets', async () => {
  const { start } = job({ step: mapEach((record) => record) })
  await expect(start({ log: [] as any })).rejects.toThrow('"log" must be a log')
  await expect(start({ untilIdel: 1 } as any)).rejects.toThrow('did you mean "untilIdle"')
  const log: Log = { open: () => ({ read: () => ({ records: [1], offsets: {} }) }) }
  await expect(start({ log })).rejects.toThrow('no new offset')
})
