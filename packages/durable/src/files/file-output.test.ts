import fs, {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { dirname, join } from 'node:path'
import { fromSpec } from '@keyfold/core'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { events, listLog, readLines, unbroken, windowedSpec } from '../../../../test/following.js'
import { fileOutput, runDurably } from '../index.js'

const scratch = scratchFolder()
const records = events(36)
let folders = 0

function newJob() {
  const folder = scratch.file(`${folders++}`)
  mkdirSync(folder)
  const files = {
    file: join(folder, 'rows.ndjson'),
    rejects: join(folder, 'rejects.ndjson'),
    state: join(folder, 'state'),
  }
  return {
    ...files,
    checkpoint: join(files.state, 'checkpoint'),
    open: async () =>
      fileOutput(files).open('job', { warn() {}, signal: new AbortController().signal }),
    start: (count = records.length, other: object = {}) =>
      runDurably({
        name: 'job',
        log: listLog(records.slice(0, count), 12),
        step: fromSpec(windowedSpec),
        output: fileOutput({ ...files, ...other }),
        commitRecords: 1,
        untilIdle: 0,
      }),
    outcome: () => ({
      rows: readLines(files.file),
      rejected: readLines(files.rejects).map(({ record }) => record.id),
    }),
  }
}

/** Stands between a run and the disk. It fails from one call on, and knows what had been flushed. */
class FailingDisk {
  calls = 0
  /** By path: what a power loss is sure to leave, and what a rename may have put there besides. */
  private readonly flushed = new Map<string, Buffer>()
  private readonly renamed = new Map<string, Buffer>()
  private readonly listed = new Set<string>()

  constructor(private readonly failAt: number) {}

  async around(act: () => Promise<unknown>) {
    const { open, rename } = fs.promises
    fs.promises.open = async (path, flags) => this.watch(String(path), await open(path, flags))
    fs.promises.rename = async (from, to) => {
      this.count()
      await rename(from, to)
      this.renamed.set(String(to), this.flushed.get(String(from)) ?? Buffer.alloc(0))
      this.flushed.delete(String(from))
    }
    syncBuiltinESMExports()
    try {
      return await act()
    } finally {
      Object.assign(fs.promises, { open, rename })
      syncBuiltinESMExports()
    }
  }

  /** Each file keeps or loses what was not flushed, as `keeps` says. */
  losePower(paths: string[], keeps: boolean[]) {
    paths.forEach((path, index) => {
      const content = keeps[index] ? this.renamed.get(path) : this.flushed.get(path)
      if (!keeps[index] && !this.listed.has(path)) rmSync(path, { force: true })
      else if (content !== undefined) writeFileSync(path, content)
    })
  }

  private count() {
    if (this.calls++ < this.failAt) return
    throw Object.assign(new Error('full'), { code: 'ENOSPC', errno: -28 })
  }

  private watch(path: string, file: fs.promises.FileHandle) {
    const write = file.write.bind(file)
    return Object.assign(file, {
      write: async (bytes: Buffer, from: number, length: number, at: number) => {
        if (this.calls !== this.failAt) this.count()
        else if (this.calls++ >= 0) return write(bytes, from, length >> 1, at)
        return write(bytes, from, length, at)
      },
      sync: async () => {
        this.count()
        if ((await file.stat()).isFile()) return void this.flushed.set(path, readFileSync(path))
        for (const name of readdirSync(path)) this.listed.add(join(path, name))
        for (const [to, content] of this.renamed)
          if (dirname(to) === path) this.flushed.set(to, content)
      },
    })
  }
}

test('after a failure at any step of any commit, and any loss of what was not flushed, a restart ends as an unbroken run', async () => {
  const whole = new FailingDisk(Infinity)
  await whole.around(() => newJob().start())
  expect(whole.calls).toBeGreaterThan(30)
  const [chance] = fc.sample(fc.infiniteStream(fc.boolean()), { numRuns: 1, seed: 16 })

  for (let step = 0; step < whole.calls; step++) {
    const random = [0, 1, 2].map(() => chance!.next().value as boolean)
    for (const keeps of [[false, false, true], [true, true, false], random]) {
      const job = newJob()
      const disk = new FailingDisk(step)
      await expect(disk.around(job.start)).rejects.toThrow('no space left on device; make room')
      disk.losePower([job.file, job.rejects, job.checkpoint], keeps)
      await new FailingDisk(Infinity).around(job.start)
      expect(job.outcome(), `step ${step}, keeping ${keeps}`).toEqual(unbroken(records))
    }
  }
})

test('a commit that has been reported outlasts a power loss', async () => {
  const job = newJob()
  const disk = new FailingDisk(Infinity)
  await disk.around(job.start)
  disk.losePower([job.file, job.rejects, job.checkpoint], [false, false, false])
  expect(await job.start(0)).toMatchObject({ read: records.length })
  expect(job.outcome()).toEqual(unbroken(records))
})

describe('a second runner', () => {
  test('is turned away while the first lives', async () => {
    const job = newJob()
    const first = await job.open()
    await expect(job.start()).rejects.toThrow(
      'another runner is using it, so this runner is fenced',
    )
    await first.commit({ rows: [1], rejects: [], checkpoint: 'c' })
    await first.close!()
    expect(readdirSync(job.state)).toEqual(['checkpoint'])
  })

  test.each([[[1]], [[]]])(
    'that takes over, as from another machine, fences the first: %j',
    async (rows) => {
      const job = newJob()
      const first = await job.open()
      const own = readdirSync(job.state).find((name) => name.startsWith('runner-'))!
      rmSync(join(job.state, own), { recursive: true })
      await job.start()
      await expect(first.commit({ rows, rejects: [], checkpoint: 'c' })).rejects.toThrow('fenced')
      await first.close!()
      await job.start()
      expect(job.outcome()).toEqual(unbroken(records))
    },
  )
})

describe('nothing is overwritten', () => {
  test.each<[string, (text: string) => string]>([
    ['emptied', () => ''],
    ['cut short', (text) => text.slice(0, -9)],
    ['changed', (text) => text.replace(/"length":\d/, '"length":0')],
  ])('when the state was %s', async (_, damage) => {
    const job = newJob()
    await job.start(24)
    const [damaged, before] = [damage(readFileSync(job.checkpoint, 'utf8')), job.outcome()]
    writeFileSync(job.checkpoint, damaged)
    await expect(job.start()).rejects.toThrow('the state is damaged')
    expect([readFileSync(job.checkpoint, 'utf8'), job.outcome()]).toEqual([damaged, before])
  })

  test('when the state is gone, or the output is not its own', async () => {
    const job = newJob()
    await job.start()
    await expect(job.start(0, { state: `${job.state}2` })).rejects.toThrow(
      'the state knows nothing of it',
    )
    const foreign = 'x'.repeat(9999)
    writeFileSync(job.file, foreign)
    await expect(job.start()).rejects.toThrow('it lacks rows that were committed')
    expect(readFileSync(job.file, 'utf8')).toBe(foreign)
  })

  test('when the output changes during the run', async () => {
    const job = newJob()
    const writer = await job.open()
    writeFileSync(job.file, 'mine\n')
    await expect(writer.commit({ rows: [1], rejects: [], checkpoint: 'c' })).rejects.toThrow(
      'has changed it',
    )
    rmSync(job.file)
    await expect(writer.commit({ rows: [1], rejects: [], checkpoint: 'c' })).rejects.toThrow(
      'no such file',
    )
    await writer.close!()
    expect(existsSync(job.file)).toBe(false)
  })
})

test('under another name the output goes on in a new file, and the old one is cut back', async () => {
  const job = newJob()
  await job.start(24)
  writeFileSync(job.file, '{"uncommitted":', { flag: 'a' })
  await job.start(undefined, { file: `${job.file}-next` })
  expect([...readLines(job.file), ...readLines(`${job.file}-next`)]).toEqual(unbroken(records).rows)
})
